#pragma once

#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// All that a swarm's results need of a scenario, so that shards can be merged without it.
struct ScenarioOutline {
  std::string name;
  std::string path;
  std::string label;
  std::string scheme;
  std::vector<std::string> servers;
  std::vector<std::string> observers;
  Seed seed{};
  std::uint64_t message_bytes = 0;
  std::uint64_t policy_count = 0;
  std::uint64_t step_count = 0;
  /// Those that its reader gave.
  std::vector<std::string> warnings;
  std::uint64_t remark_count = 0;
};

inline ScenarioOutline outline_of(const Scenario& scenario) {
  return {scenario.name,
          scenario.path,
          scenario.label(),
          std::string(scenario.scheme.name()),
          names_of(scenario.attributes),
          transformed(scenario.observers, [](const auto& observer) { return observer.name; }),
          scenario.seed,
          scenario.message_bytes,
          scenario.scheme.shape().policy_count(),
          scenario.steps.size(),
          scenario.warnings,
          scenario.remarks.size()};
}

}  // namespace dapac
