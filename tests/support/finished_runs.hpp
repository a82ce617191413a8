#pragma once

#include "simulator/swarm/swarm.hpp"
#include "tests/support/runs.hpp"

namespace dapac {

/// A small scenario for each name.
inline std::vector<Scenario> scenarios_named(const std::vector<std::string>& names) {
  return transformed(names, [](const std::string& name) {
    auto scenario = scenario_of({2, 2}, "steps: {crowd: 1}");
    scenario.name = name;
    return scenario;
  });
}

/// A result as the swarm would number it, made without running anything.
inline FinishedRun passed_run(const Swarm& swarm, std::uint64_t number) {
  FinishedRun run;
  run.number = as<RunNumber>(number);
  run.scenario = swarm.runs.scenario_of(run.number);
  run.result.seed = swarm.runs.seed_of(run.number);
  return run;
}

inline FinishedRun failed_run(const Swarm& swarm, std::uint64_t number, Cause cause = Cause::leak,
                              const std::string& sentence = "It leaked.") {
  auto run = passed_run(swarm, number);
  run.result.fail({cause}, sentence);
  return run;
}

}  // namespace dapac
