find_package(benchmark REQUIRED)
pkg_check_modules(isal REQUIRED IMPORTED_TARGET libisal)
add_executable(dapac_bench bare_message.cpp calibration.cpp runs.cpp xor.cpp)
target_link_libraries(dapac_bench PRIVATE cli warnings benchmark::benchmark_main PkgConfig::isal)
