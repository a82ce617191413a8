#pragma once

#include "base/bounds.hpp"
#include "base/wording.hpp"
#include "runner/run.hpp"

namespace dapac {

struct Swarm {
  std::span<const Scenario> scenarios;
  /// With none, each scenario runs once with its own seed.
  std::optional<Bounds> seeds;
  std::size_t jobs = 1;

  [[nodiscard]] std::uint64_t seed_count() const { return seeds ? seeds->count() : 1; }
  [[nodiscard]] std::uint64_t run_count() const { return scenarios.size() * seed_count(); }
};

struct FinishedRun {
  std::size_t scenario = 0;
  RunResult result;
  /// Real time.
  Micros took{};
};

/// Runs every scenario with every seed, and hands `deliver` the results one at a time, in the order
/// of scenarios and then seeds. Only a few wait at once. Returns early if `options.stop` is set.
void run_swarm(const Swarm& swarm, const RunOptions& options,
               const std::function<void(const FinishedRun&)>& deliver);

}  // namespace dapac
