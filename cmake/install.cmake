include(GNUInstallDirs)
install(TARGETS dapac)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN dapac.1 EXCLUDE)
install(FILES docs/dapac.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(DIRECTORY scenarios schemes schema DESTINATION ${CMAKE_INSTALL_DATADIR}/dapac)

install(CODE "cmake_path(APPEND CMAKE_INSTALL_PREFIX [[${CMAKE_INSTALL_DOCDIR}]] third-party
                         OUTPUT_VARIABLE notice_folder)")
install(SCRIPT cmake/notices.cmake)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The dapac maintainers")
set(CPACK_PACKAGE_DESCRIPTION
    "Runs scripted retrievals and attacks, and measures correctness, secrecy and privacy.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
