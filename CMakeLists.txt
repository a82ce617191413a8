cmake_minimum_required(VERSION 3.22)
project(dapac VERSION 0.4.0 LANGUAGES CXX
        DESCRIPTION "Simulator of distributed attribute-based private access control")

option(DAPAC_TESTS "Build the tests" OFF)
option(DAPAC_BENCH "Build the benchmarks" OFF)
option(DAPAC_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
option(DAPAC_SANITIZE "Build with ASan and UBSan" OFF)
option(DAPAC_QUICK_BUILD "Optimise only the folders in which runs spend their time" OFF)
option(DAPAC_WERROR "Treat warnings in the source as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Otherwise each folder would wait for those that it links.
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)

# Fused multiply-adds round differently, and a seed must give one run under every compiler.
add_compile_options(-ffp-contract=off)
if(DAPAC_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/dependencies.cmake)
include(cmake/embed.cmake)
include_directories(${PROJECT_SOURCE_DIR})

include(cmake/precompiled.cmake)
include(cmake/layers.cmake)

# Each folder is a library. It lists just the folders that it includes, all of which come before
# it; scripts/check-layers holds the source to that.
add_layer(base
  LIBRARIES Boost::headers nlohmann_json::nlohmann_json OpenSSL::Crypto PkgConfig::gcrypt
  PkgConfig::nettle)
add_layer(base/machine USES base)
add_layer(base/text USES base LIBRARIES Boost::headers fmt::fmt)
add_layer(protocol USES base base/machine base/text
  LIBRARIES Boost::headers fmt::fmt OpenSSL::Crypto tsl::ordered_map)
add_layer(adversary/measures USES base base/machine base/text protocol
  LIBRARIES Boost::headers fmt::fmt PkgConfig::nettle)
add_layer(adversary USES base protocol adversary/measures
  LIBRARIES Boost::headers fmt::fmt PkgConfig::xxhash)
add_layer(actors/events USES base protocol adversary/measures
  LIBRARIES Boost::headers fmt::fmt PkgConfig::xxhash)
add_layer(actors/trace USES base base/text protocol adversary/measures actors/events
  LIBRARIES Boost::headers fmt::fmt nlohmann_json::nlohmann_json simdjson::simdjson)
add_layer(actors USES protocol adversary actors/events LIBRARIES Boost::headers caf)
add_layer(simulator/scenario USES base base/machine base/text protocol adversary/measures adversary
  actors/events
  LIBRARIES fmt::fmt)
add_layer(simulator/checkers USES base base/machine base/text protocol adversary/measures adversary
  actors/events simulator/scenario
  LIBRARIES fmt::fmt)
add_layer(simulator/runner USES base base/machine base/text actors/events actors/trace actors
  simulator/scenario simulator/checkers
  LIBRARIES Boost::headers fmt::fmt nlohmann_json::nlohmann_json)
add_layer(simulator/search USES base base/machine protocol adversary/measures simulator/scenario
  simulator/checkers simulator/runner
  LIBRARIES fmt::fmt)
add_layer(simulator/audit USES base base/text adversary/measures adversary actors/trace
  simulator/scenario simulator/checkers simulator/runner simulator/search
  LIBRARIES fmt::fmt nlohmann_json::nlohmann_json)
add_layer(simulator/design USES base base/text protocol
  LIBRARIES Boost::headers fmt::fmt ${LP_SOLVE_LIBRARY})
add_layer(simulator/sweep USES base base/text protocol adversary/measures actors/events
  simulator/scenario simulator/runner simulator/audit simulator/design
  LIBRARIES fmt::fmt)
add_layer(simulator/shrinker USES base base/machine simulator/scenario simulator/runner
  LIBRARIES fmt::fmt nlohmann_json::nlohmann_json)
add_layer(simulator/cluster USES base base/text
  LIBRARIES Boost::headers fmt::fmt OpenSSL::Crypto OpenSSL::SSL)
add_layer(simulator/swarm USES base base/machine base/text simulator/scenario simulator/runner simulator/cluster
  LIBRARIES Boost::headers cereal::cereal fmt::fmt PkgConfig::xxhash)
add_layer(cli/input/text USES base base/text
  LIBRARIES Boost::headers ${CSV_LIBRARY} fmt::fmt PkgConfig::utf8proc PkgConfig::yaml)
add_layer(cli/input/scheme USES protocol cli/input/text LIBRARIES fmt::fmt)
add_layer(cli/input/scenario USES base base/machine base/text adversary actors/trace simulator/scenario
  cli/input/text cli/input/scheme
  LIBRARIES fmt::fmt)
add_layer(cli/report/text USES base/text protocol adversary/measures actors/events actors/trace
  simulator/scenario simulator/runner simulator/search simulator/audit simulator/design
  simulator/sweep simulator/swarm
  LIBRARIES fmt::fmt)
add_layer(cli/report/html USES base base/text actors/trace simulator/audit simulator/sweep
  cli/report/text
  LIBRARIES Boost::headers)
add_layer(cli/report/export USES base base/text protocol adversary/measures actors/trace
  simulator/audit simulator/sweep simulator/swarm cli/report/text
  LIBRARIES fmt::fmt nlohmann_json::nlohmann_json)
add_layer(cli/process USES base base/machine base/text LIBRARIES fmt::fmt spdlog::spdlog)
add_layer(cli USES base base/machine base/text adversary actors/trace actors simulator/scenario
  simulator/runner simulator/design simulator/sweep simulator/shrinker simulator/cluster
  simulator/swarm cli/input/text cli/input/scheme cli/input/scenario cli/report/text cli/report/html
  cli/report/export cli/process
  LIBRARIES Boost::headers fmt::fmt)
target_compile_definitions(base PRIVATE DAPAC_VERSION="${PROJECT_VERSION}")
target_link_libraries(base PUBLIC Threads::Threads)
embed_files(cli_input_text scenarios/*)
# A third of a crowd's time would go to glibc's allocator. The sanitizers bring their own.
if(NOT DAPAC_SANITIZE)
  target_link_libraries(cli PUBLIC ${MIMALLOC_LIBRARY})
  target_compile_definitions(cli PUBLIC DAPAC_MIMALLOC)
endif()

# The tests link the same entry point with faulty servers.
add_library(entry OBJECT cli/main.cpp)
add_executable(dapac)
target_link_libraries(dapac PRIVATE entry)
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
