# DAPAC_QUICK_BUILD. Optimising is half of a cold build, so each folder gets only as much of it as
# its speed is worth. The folders that are not named here keep their build type's level.
function(optimise level)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE ${level})
  endforeach()
endfunction()

set(busy_folders actors actors_events actors_trace adversary simulator_checkers simulator_design
    simulator_runner simulator_search)
set(idle_folders cli cli_input_scenario cli_input_scheme cli_process cli_report_export
    cli_report_html cli_report_text entry simulator_audit simulator_cluster simulator_scenario
    simulator_shrinker simulator_swarm simulator_sweep)
if(DAPAC_SANITIZE)
  # clang's -Og is its -O1, and it takes precompiled headers only at their own level.
  optimise(-O0 ${idle_folders})
  set_target_properties(${idle_folders} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
else()
  optimise(-O2 ${busy_folders})
  optimise(-O1 base_text cli_input_text)
  optimise(-Og ${idle_folders})
endif()
