# DAPAC_QUICK_BUILD. Optimising is half of a cold build, so each folder gets only as much of it as
# its speed is worth. The first pattern that matches a unit's name decides, and a unit that none
# matches keeps its build type's level.
if(DAPAC_SANITIZE)
  set(patterns "^(actors|simulator|cli|entry)")
  set(levels -O0)
  # The linker keeps the first copy of each inline function, so optimised folders must come first.
  # protocol/ stays where it is, since the tests link a faulty one in its place.
  target_link_options(cli INTERFACE
    "LINKER:--whole-archive,$<TARGET_FILE:base>,$<TARGET_FILE:adversary>,--no-whole-archive")
else()
  set(patterns
    "^(base_text|cli_input_text)_objects"
    "^(actors.*|adversary|adversary_[a-z]+|simulator_(checkers|design|programs|runner|search|trace))_objects"
    "^(simulator|cli|entry)")
  set(levels -O1 -O2 -Og)
endif()
get_directory_property(units BUILDSYSTEM_TARGETS)
list(FILTER units INCLUDE REGEX "_objects$|^entry$")
foreach(unit IN LISTS units)
  foreach(pattern level IN ZIP_LISTS patterns levels)
    if(unit MATCHES ${pattern})
      target_compile_options(${unit} PRIVATE ${level})
      break()
    endif()
  endforeach()
endforeach()
