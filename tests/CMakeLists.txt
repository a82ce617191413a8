find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)

set(folders base protocol adversary actors simulator cli)
list(TRANSFORM folders APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
add_executable(dapac_tests ${sources} support/main.cpp)
target_link_libraries(dapac_tests PRIVATE simulator_sweep cli_input_scenario Catch2::Catch2 rapidcheck)
target_compile_options(dapac_tests PRIVATE -O1)
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(dapac_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()

foreach(folder IN LISTS folders)
  add_test(NAME ${folder} COMMAND dapac_tests "[${folder}]")
  # Property tests are seeded, so a failure comes back on every run.
  set_tests_properties(${folder} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1 max_success=200")
endforeach()

# The whole program, with a protocol/ that has bugs to switch on, and some calls sent through others.
file(GLOB planted_from ${PROJECT_SOURCE_DIR}/protocol/*.cpp support/*server_bugs.*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${planted_from})
execute_process(COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/support/plant_server_bugs.py
                OUTPUT_VARIABLE faulty_protocol COMMAND_ERROR_IS_FATAL ANY)
file(CONFIGURE OUTPUT faulty_protocol.cpp CONTENT "@faulty_protocol@" @ONLY)
add_executable(dapac_faulty support/planted_bugs.cpp ${CMAKE_CURRENT_BINARY_DIR}/faulty_protocol.cpp)
target_compile_options(dapac_faulty PRIVATE -O1)
target_link_libraries(dapac_faulty PRIVATE entry)
file(STRINGS support/planted_bugs.cpp wrapped REGEX "__wrap_")
list(TRANSFORM wrapped REPLACE ".*__wrap_([A-Za-z0-9_]+).*" "LINKER:--wrap=\\1")
target_link_options(dapac_faulty PRIVATE ${wrapped})

file(GLOB scenarios CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/*.yaml)
foreach(path IN LISTS scenarios)
  get_filename_component(name ${path} NAME_WLE)
  add_test(NAME scenario/${name} COMMAND dapac run --strict ${path})
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(path IN LISTS scripts)
  get_filename_component(name ${path} NAME_WLE)
  string(REPLACE "test_" "cli/" name ${name})
  add_test(NAME ${name} COMMAND ${PYTHON} -B ${path})
  set_tests_properties(${name} PROPERTIES
    ENVIRONMENT "DAPAC=$<TARGET_FILE:dapac>;DAPAC_SANITIZED=$<BOOL:${DAPAC_SANITIZE}>")
endforeach()
# These need Chromium and Debian's packaging tools, which only CI installs.
set_tests_properties(cli/browser cli/install PROPERTIES LABELS extra)
