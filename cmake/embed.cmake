# Builds scenarios/*.yaml into `target`, as the function that input/scenario/examples.hpp declares.
function(embed_scenarios target)
  file(GLOB scenarios CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/*.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scenarios})
  set(entries "")
  foreach(path IN LISTS scenarios)
    get_filename_component(name ${path} NAME_WLE)
    file(READ ${path} text)
    string(APPEND entries "      {\"${name}\", R\"yaml(${text})yaml\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT built_in_examples.cpp @ONLY CONTENT [[
#include "input/scenario/examples.hpp"

std::span<const dapac::Example> dapac::examples() {
  static constexpr Example all[] = {
@entries@  };
  return all;
}
]])
  set(generated ${PROJECT_BINARY_DIR}/built_in_examples.cpp)
  target_sources(${target} PRIVATE ${generated})
  set_source_files_properties(${generated} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
