# Runs when installing. Code from these libraries' headers is compiled into dapac, and their licences
# ask for a notice beside it. Boost's licence exempts compiled code.
set(headers caf/all.hpp cereal/cereal.hpp CLI/CLI.hpp fmt/core.h nlohmann/json.hpp simdjson.h
            spdlog/logger.h tsl/ordered_map.h xxhash.h yaml-cpp/yaml.h)
foreach(header IN LISTS headers)
  execute_process(COMMAND dpkg-query --search /usr/include/${header} OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX REPLACE ":.*" "" package "${owner}")
  set(notice /usr/share/doc/${package}/copyright)
  if(package AND EXISTS ${notice})
    file(REAL_PATH ${notice} notice)
    file(INSTALL ${notice} DESTINATION ${notice_folder} RENAME ${package}.txt)
  elseif(CMAKE_INSTALL_PREFIX STREQUAL "/usr")
    message(FATAL_ERROR "A package needs the licence notice for ${header}, and dpkg knows none")
  else()
    message(WARNING "No licence notice was found for ${header}; add it before you pass dapac on")
  endif()
endforeach()
