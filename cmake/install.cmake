include(GNUInstallDirs)
install(TARGETS dapac)
install(PROGRAMS scripts/dapac-slurm scripts/dapac-verify TYPE BIN)
install(FILES README.md CONTRIBUTING.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN dapac.1 EXCLUDE)

# The manual page and the completions are made when installing, from what the program prints.
set(made ${PROJECT_BINARY_DIR}/to-install)
install(CODE "
  file(MAKE_DIRECTORY [[${made}]])
  set(program [[$<TARGET_FILE:dapac>]])
  set(page_file [[${made}/dapac.1]])
  include([[${PROJECT_SOURCE_DIR}/cmake/manual_page.cmake]])
  foreach(shell bash zsh fish)
    execute_process(COMMAND [[$<TARGET_FILE:dapac>]] completion \${shell} WORKING_DIRECTORY [[${made}]]
                    OUTPUT_FILE \${shell} COMMAND_ERROR_IS_FATAL ANY)
  endforeach()")
install(FILES ${made}/dapac.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${made}/bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME dapac)
install(FILES ${made}/zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions RENAME _dapac)
install(FILES ${made}/fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d RENAME dapac.fish)

# Once installed, the scheme files, the schemas and the example programs stand beside the scenarios.
set(data_folder ${CMAKE_INSTALL_DATADIR}/dapac)
install(DIRECTORY scenarios DESTINATION ${data_folder} PATTERN schemes EXCLUDE PATTERN schema EXCLUDE
        PATTERN programs EXCLUDE)
install(DIRECTORY scenarios/programs DESTINATION ${data_folder} USE_SOURCE_PERMISSIONS
        FILES_MATCHING PATTERN *.py)
install(DIRECTORY scenarios/schemes scenarios/schema DESTINATION ${data_folder})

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
# Its library has no version in its name, so dpkg cannot tell this one by itself.
set(CPACK_DEBIAN_PACKAGE_DEPENDS lp-solve)
# dapac-verify and the example programs need these.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3, python3-cryptography")
include(CPack)
