# scripts/common.sh names the Debian package of each.
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(OpenSSL 3 REQUIRED COMPONENTS Crypto SSL)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(simdjson REQUIRED)
find_package(CLI11 REQUIRED)
find_package(cereal REQUIRED)
find_package(tsl-ordered-map REQUIRED)
find_library(MIMALLOC_LIBRARY mimalloc REQUIRED)
# Debian keeps the shared library in a folder of its own. It is under the LGPL, so it stays shared.
find_library(LP_SOLVE_LIBRARY ${CMAKE_SHARED_LIBRARY_PREFIX}lpsolve55${CMAKE_SHARED_LIBRARY_SUFFIX}
             PATH_SUFFIXES lp_solve REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
pkg_check_modules(gcrypt REQUIRED IMPORTED_TARGET libgcrypt)
pkg_check_modules(nettle REQUIRED IMPORTED_TARGET nettle)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-cpp)

# CAF 0.17 ships neither a CMake package nor a pkg-config file.
find_path(CAF_INCLUDE_DIR caf/all.hpp REQUIRED)
find_library(CAF_CORE_LIBRARY caf_core REQUIRED)
file(STRINGS ${CAF_INCLUDE_DIR}/caf/config.hpp caf_0_17 REGEX "define CAF_VERSION 17[0-9][0-9]$")
if(NOT caf_0_17)
  message(FATAL_ERROR "dapac needs CAF 0.17, and ${CAF_INCLUDE_DIR}/caf is another version")
endif()
add_library(caf UNKNOWN IMPORTED)
set_target_properties(caf PROPERTIES
  IMPORTED_LOCATION ${CAF_CORE_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${CAF_INCLUDE_DIR})
