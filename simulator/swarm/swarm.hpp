#pragma once

#include "base/bounds.hpp"
#include "simulator/runner/run.hpp"

namespace dapac {

/// A run's place in a swarm: by scenario, and then by seed.
enum class RunNumber : std::uint64_t {};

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
  std::optional<Bounds> seeds;
  /// How many runs this machine does at once.
  std::size_t jobs = 1;

  [[nodiscard]] std::uint64_t seed_count() const { return seeds ? seeds->count() : 1; }
  [[nodiscard]] Strictness strictness(bool strict) const {
    if (!strict) return Strictness::none;
    return seed_count() > 1 ? Strictness::in_a_swarm : Strictness::alone;
  }
  [[nodiscard]] std::uint64_t run_count() const { return scenarios.size() * seed_count(); }
  [[nodiscard]] std::size_t scenario_of(RunNumber number) const {
    return raw(number) / seed_count();
  }
  [[nodiscard]] Seed seed_of(RunNumber number) const {
    return seeds ? as<Seed>(seeds->least + raw(number) % seed_count())
                 : scenarios[scenario_of(number)].seed;
  }

  /// Nothing if the swarm has no such run.
  [[nodiscard]] std::optional<RunNumber> number_of(std::size_t scenario, Seed seed) const {
    const auto place = raw(seed) - (seeds ? seeds->least : raw(scenarios[scenario].seed));
    return place < seed_count() ? std::optional(as<RunNumber>(scenario * seed_count() + place))
                                : std::nullopt;
  }

  [[nodiscard]] FinishedRun run(RunNumber number, RunOptions options) const {
    options.seed = seed_of(number);
    const auto start = std::chrono::steady_clock::now();
    auto result = run_scenario(scenarios[scenario_of(number)], options);
    return {number, scenario_of(number), std::move(result),
            std::chrono::floor<Micros>(std::chrono::steady_clock::now() - start)};
  }
};

}  // namespace dapac
