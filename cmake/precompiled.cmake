# Nearly every folder reads these headers, which would take it two seconds. If all top folders are
# merged, the units are too few to gain from them.
file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(precompiled OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/precompiled.cpp)
target_link_libraries(precompiled PUBLIC Boost::headers fmt::fmt)
target_precompile_headers(precompiled PRIVATE
  <algorithm> <atomic> <chrono> <condition_variable> <deque> <filesystem> <fstream> <functional>
  <future> <map> <memory> <numeric> <optional> <ranges> <set> <span> <sstream> <thread>
  <unordered_map> <variant> <vector> <boost/container/small_vector.hpp>
  <boost/container/static_vector.hpp> <boost/dynamic_bitset.hpp> <boost/endian.hpp> <fmt/format.h>)

function(use_precompiled_headers target)
  if(DAPAC_MERGED STREQUAL ".*")
    return()
  endif()
  target_compile_definitions(${target} PRIVATE
    $<TARGET_PROPERTY:precompiled,INTERFACE_COMPILE_DEFINITIONS>)
  target_precompile_headers(${target} REUSE_FROM precompiled)
endfunction()
