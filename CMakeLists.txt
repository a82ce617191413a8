cmake_minimum_required(VERSION 3.22)
project(dapac VERSION 0.5.0 LANGUAGES CXX
        DESCRIPTION "Simulator of distributed attribute-based private access control")

option(DAPAC_TESTS "Build the tests" OFF)
option(DAPAC_BENCH "Build the benchmarks" OFF)
option(DAPAC_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(DAPAC_SANITIZE "Build with ASan and UBSan" OFF)
option(DAPAC_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)
option(DAPAC_QUICK_BUILD "Optimise only the folders in which runs spend their time" OFF)
option(DAPAC_WERROR "Treat warnings in the source as errors" OFF)
set(DAPAC_MERGED "" CACHE STRING "A pattern for the top folders that are each compiled as one unit")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# CMake would pad a program's RUNPATH for installing with empty entries, each of which stands for the
# current folder. So every program gets its final RUNPATH at once.
set(CMAKE_BUILD_WITH_INSTALL_RPATH ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
# Otherwise each folder would wait for those that it links.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)

# Fused multiply-adds round differently, and a seed must give one run under every compiler.
add_compile_options(-ffp-contract=off)
if(DAPAC_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
elseif(DAPAC_SANITIZE_THREADS)
  add_compile_options(-fsanitize=thread)
  add_compile_definitions(DAPAC_SANITIZE_THREADS)
  add_link_options(-fsanitize=thread)
endif()

include(cmake/dependencies.cmake)
include(cmake/embed.cmake)
include_directories(${PROJECT_SOURCE_DIR})

include(cmake/precompiled.cmake)
include(cmake/layers.cmake)

# Each top folder is a library that uses only those before it; scripts/check-layers holds the
# source to that. Each names the outside libraries that it is the first to need.
add_layer(base Boost::headers fmt::fmt nlohmann_json::nlohmann_json OpenSSL::Crypto
  PkgConfig::gcrypt PkgConfig::nettle Threads::Threads)
add_layer(protocol tsl::ordered_map)
add_layer(adversary PkgConfig::xxhash)
add_layer(actors caf)
add_layer(simulator cereal::cereal ${LP_SOLVE_LIBRARY} OpenSSL::SSL simdjson::simdjson)
add_layer(cli ${CSV_LIBRARY} PkgConfig::utf8proc PkgConfig::yaml spdlog::spdlog)
target_compile_definitions(base_objects PRIVATE DAPAC_VERSION="${PROJECT_VERSION}")
embed_files(cli scenarios/*)
# A third of a crowd's time would go to glibc's allocator. The sanitizers bring their own.
if(NOT DAPAC_SANITIZE AND NOT DAPAC_SANITIZE_THREADS)
  target_link_libraries(cli_libraries INTERFACE ${MIMALLOC_LIBRARY})
  target_compile_definitions(cli_libraries INTERFACE DAPAC_MIMALLOC)
endif()

# The tests link the same entry point with faulty servers.
add_library(entry OBJECT cli/main.cpp)
add_executable(dapac)
target_link_libraries(dapac PRIVATE entry)
configure_file(scripts/dapac-verify dapac-verify COPYONLY)
target_link_libraries(entry PUBLIC cli PRIVATE warnings CLI11::CLI11)

if(DAPAC_QUICK_BUILD)
  include(cmake/quick_build.cmake)
endif()
include(cmake/install.cmake)

if(DAPAC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(DAPAC_FUZZ)
  add_subdirectory(tests/fuzz fuzz)
endif()
if(DAPAC_BENCH)
  add_subdirectory(tests/bench bench)
endif()
