# Builds the shipped files into `target`, as the function that cli/input/text/shipped.hpp declares.
function(embed_files target)
  file(GLOB_RECURSE paths RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS ${ARGN})
  list(FILTER paths EXCLUDE REGEX "^scenarios/programs/")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${paths})
  set(entries "")
  foreach(path IN LISTS paths)
    file(READ ${PROJECT_SOURCE_DIR}/${path} text)
    string(REGEX REPLACE "^scenarios/(schemes|schema)/" "\\1/" installed ${path})
    string(APPEND entries "      {\"${installed}\", R\"file(${text})file\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT shipped_files.cpp @ONLY CONTENT [[
#include "cli/input/text/shipped.hpp"

std::span<const dapac::ShippedFile> dapac::shipped_files() {
  static constexpr ShippedFile all[] = {
@entries@  };
  return all;
}
]])
  target_sources(${target} PRIVATE ${PROJECT_BINARY_DIR}/shipped_files.cpp)
endfunction()
