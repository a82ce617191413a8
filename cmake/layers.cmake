add_library(warnings INTERFACE)
target_compile_options(warnings INTERFACE
  -Wall -Wextra -Wconversion -Wsign-conversion -Wshadow $<$<BOOL:${DAPAC_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC takes a source file in a unit for a header.
  target_compile_options(warnings INTERFACE -Wno-subobject-linkage)
  if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 sees overlaps and overflows in any "a" + string.
    target_compile_options(warnings INTERFACE
      -Wno-restrict -Wno-array-bounds -Wno-stringop-overflow -Wno-stringop-overread)
  endif()
endif()

# Compiling a folder as one unit reads each library's headers once, which halves a cold build.
function(compile_as_one_unit target)
  if(NOT DEFINED CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Makes a library of a top folder and its subfolders. It uses the one that was added before it, and
# the outside libraries that follow its name. Each unit is a target, as in `cli_input_text_objects`.
function(add_layer top)
  add_library(${top}_libraries INTERFACE)
  target_link_libraries(${top}_libraries INTERFACE ${layer_below} ${ARGN})
  add_library(${top} STATIC)
  target_link_libraries(${top} PUBLIC ${top}_libraries)
  file(GLOB_RECURSE sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS ${top}/*.cpp)
  list(REMOVE_ITEM sources cli/main.cpp)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    # The tests plant bugs in calls between the units of base/, which one unit would inline.
    if(DAPAC_MERGED AND top MATCHES "^(${DAPAC_MERGED})$" AND NOT top STREQUAL base)
      set(folder ${top})
    endif()
    string(REPLACE "/" "_" unit ${folder}_objects)
    if(NOT TARGET ${unit})
      add_library(${unit} OBJECT)
      target_link_libraries(${unit} PRIVATE ${top}_libraries warnings)
      compile_as_one_unit(${unit})
      use_precompiled_headers(${unit})
      target_sources(${top} PRIVATE $<TARGET_OBJECTS:${unit}>)
    endif()
    target_sources(${unit} PRIVATE ${source})
  endforeach()
  set(layer_below ${top} PARENT_SCOPE)
endfunction()
