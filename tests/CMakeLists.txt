find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)

include(Catch)

# Each top folder has a program of unit tests, so that an edit rebuilds only its own.
add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC cli Catch2::Catch2 rapidcheck)
target_compile_options(test_main PRIVATE -O0)
set(cases_per_property 200)
if(DAPAC_SANITIZE)
  set(cases_per_property 40)
  target_compile_definitions(test_main INTERFACE DAPAC_SANITIZED)
endif()
foreach(folder base protocol adversary actors simulator cli)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE test_main)
  target_compile_options(test_${folder} PRIVATE $<IF:$<BOOL:${DAPAC_SANITIZE}>,-O0,-Og>)
  compile_as_one_unit(test_${folder})
  # Property tests are seeded, so a failure comes back on every run.
  set(seeded ENVIRONMENT "RC_PARAMS=seed=1 max_success=${cases_per_property}")
  catch_discover_tests(test_${folder} TEST_SPEC ~[long] TEST_PREFIX ${folder}/
                       PROPERTIES ${seeded} LABELS sanitize)
  # These make thousands of whole runs, which under the sanitizers would take CI too long.
  if(folder MATCHES "adversary|simulator")
    catch_discover_tests(test_${folder} TEST_SPEC [long] TEST_PREFIX ${folder}/ PROPERTIES ${seeded})
  endif()
endforeach()

# The whole program, with a protocol/ that has bugs to switch on, and some calls sent through others.
file(GLOB planted_from ${PROJECT_SOURCE_DIR}/protocol/*.cpp support/*server_bugs.*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${planted_from})
execute_process(COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/support/plant_server_bugs.py
                OUTPUT_VARIABLE faulty_protocol COMMAND_ERROR_IS_FATAL ANY)
file(CONFIGURE OUTPUT faulty_protocol.cpp CONTENT "@faulty_protocol@" @ONLY)
add_executable(dapac_faulty support/planted_bugs.cpp ${CMAKE_CURRENT_BINARY_DIR}/faulty_protocol.cpp)
target_compile_options(dapac_faulty PRIVATE $<IF:$<BOOL:${DAPAC_SANITIZE}>,-O0,-O1>)
target_link_libraries(dapac_faulty PRIVATE entry)
file(STRINGS support/planted_bugs.cpp wrapped REGEX "__wrap_")
list(TRANSFORM wrapped REPLACE ".*__wrap_([A-Za-z0-9_]+).*" "LINKER:--wrap=\\1")
target_link_options(dapac_faulty PRIVATE ${wrapped})

file(GLOB scenarios CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/scenarios/*.yaml)
foreach(path IN LISTS scenarios)
  get_filename_component(name ${path} NAME_WLE)
  add_test(NAME scenario/${name} COMMAND dapac run --strict ${path})
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS program/test_*.py)
foreach(path IN LISTS scripts)
  get_filename_component(name ${path} NAME_WLE)
  string(REPLACE "test_" "program/" name ${name})
  add_test(NAME ${name} COMMAND ${PYTHON} -B ${path})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1800
    ENVIRONMENT "DAPAC=$<TARGET_FILE:dapac>;DAPAC_SANITIZED=$<BOOL:${DAPAC_SANITIZE}>")
endforeach()
# The longest start first, so that no core waits for them at the end.
set_tests_properties(program/planted_bugs program/search program/sites program/design program/docs
                     program/cluster program/conformance program/outside_actors PROPERTIES COST 100)
# These need Chromium, Slurm, other shells and Debian's packaging tools, which only CI installs.
set_tests_properties(program/browser program/completion program/install program/slurm PROPERTIES LABELS extra)
# CI runs these under the sanitizers too, with most unit tests. scripts/before-release runs them all.
set_tests_properties(program/children program/determinism program/queries program/reader program/staff_lists program/tcp
                     PROPERTIES LABELS sanitize)
