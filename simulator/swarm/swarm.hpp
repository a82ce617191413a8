#pragma once

#include "simulator/runner/run.hpp"
#include "simulator/swarm/run_list.hpp"

namespace dapac {

struct FinishedRun {
  RunNumber number{};
  std::size_t scenario = 0;
  RunResult result;
  /// Real time.
  Micros took{};
};

struct Swarm {
  std::span<const Scenario> scenarios;
  /// With none, each scenario runs once with its own seed.
  std::optional<CountRange> seeds;
  /// How many runs this machine does at once.
  std::size_t jobs = 1;
  /// All of them, unless this is one shard.
  RunList runs{transformed(scenarios, [this](const Scenario& scenario) {
    return RunList::Seeds::of(seeds, scenario.seed);
  })};

  [[nodiscard]] FinishedRun run(RunNumber number, RunOptions options) const {
    options.seed = runs.seed_of(number);
    const auto scenario = runs.scenario_of(number);
    const auto start = std::chrono::steady_clock::now();
    auto result = run_scenario(scenarios[scenario], options);
    return {number, scenario, std::move(result),
            std::chrono::floor<Micros>(std::chrono::steady_clock::now() - start)};
  }
};

}  // namespace dapac
