cmake_minimum_required(VERSION 3.22)
project(dapac VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Simulator of distributed attribute-based private access control")

option(DAPAC_TESTS "Build the tests" OFF)
option(DAPAC_BENCH "Build the benchmarks" OFF)
option(DAPAC_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(DAPAC_SANITIZE "Build with ASan and UBSan" OFF)
option(DAPAC_WERROR "Treat warnings in the source as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Fused multiply-adds round differently, and a seed must give one run under every compiler.
add_compile_options(-ffp-contract=off)
if(DAPAC_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/dependencies.cmake)
include(cmake/embed.cmake)

# Each folder is a library that may use only those before it. scripts/lint takes the order from here.
function(add_layer folder)
  string(REPLACE "/" "_" name ${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main.cpp$")
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARGN} PRIVATE warnings)
  # Compiling a folder as one unit reads each library's headers once, which halves a cold build.
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
  endif()
  set_target_properties(${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
endfunction()

add_library(warnings INTERFACE)
target_compile_options(warnings INTERFACE
  -Wall -Wextra -Wconversion -Wsign-conversion -Wshadow $<$<BOOL:${DAPAC_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC takes a source file in a unit for a header, and GCC 12 sees overlaps in any "a" + string.
  target_compile_options(warnings INTERFACE -Wno-subobject-linkage
    $<$<VERSION_LESS:${CMAKE_CXX_COMPILER_VERSION},13>:-Wno-restrict>)
endif()

add_layer(base Boost::headers OpenSSL::Crypto PkgConfig::gcrypt PkgConfig::nettle fmt::fmt
          nlohmann_json::nlohmann_json Threads::Threads)
add_layer(base/machine base)
add_layer(base/text base)
add_layer(protocol base_machine base_text tsl::ordered_map)
add_layer(audit protocol)
add_layer(trace audit PkgConfig::xxhash spdlog::spdlog simdjson::simdjson)
add_layer(adversary trace)
add_layer(actors adversary caf)
add_layer(runner/scenario actors)
add_layer(runner runner_scenario)
add_layer(actors/cluster base_text caf ${CAF_OPENSSL_LIBRARY} ${CAF_IO_LIBRARY} OpenSSL::SSL)
add_layer(batch runner actors_cluster cereal::cereal)
add_layer(input/text base_text PkgConfig::yaml PkgConfig::utf8proc ${CSV_LIBRARY})
add_layer(input/scheme input_text protocol)
add_layer(input/scenario input_scheme runner)
add_layer(report/text batch)
add_layer(report/html report_text)
add_layer(report/export report_html)
add_layer(cli/process report_text)
add_layer(cli cli_process report_export input_scenario)
target_compile_definitions(base PRIVATE DAPAC_VERSION="${PROJECT_VERSION}")
target_include_directories(base PUBLIC ${PROJECT_SOURCE_DIR})
embed_files(input_text scenarios/* schemes/*)
# A third of a crowd's time would go to glibc's allocator. The sanitizers bring their own.
if(NOT DAPAC_SANITIZE)
  target_link_libraries(cli PUBLIC ${MIMALLOC_LIBRARY})
  target_compile_definitions(cli PUBLIC DAPAC_MIMALLOC)
endif()

# The tests link the same entry point with faulty servers.
add_library(entry OBJECT cli/main.cpp)
add_executable(dapac)
if(NOT DAPAC_SANITIZE)
  # The loader searches libraries in order, so the most wanted go first, after the allocator.
  target_link_options(dapac PRIVATE LINKER:--push-state,--no-as-needed ${MIMALLOC_LIBRARY}
    -lstdc++ -lc ${CAF_CORE_LIBRARY} ${OPENSSL_CRYPTO_LIBRARY} LINKER:--pop-state)
endif()
target_link_libraries(dapac PRIVATE entry)
target_link_libraries(entry PUBLIC cli PRIVATE warnings CLI11::CLI11)

include(cmake/install.cmake)

if(DAPAC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(DAPAC_FUZZ)
  add_subdirectory(tests/fuzz fuzz)
endif()
if(DAPAC_BENCH)
  add_subdirectory(bench)
endif()
