#pragma once

#include "base/text/terminal.hpp"
#include "simulator/swarm/swarm.hpp"

namespace dapac {

/// Totals over many runs, in memory that does not grow with their number.
class SwarmSummary {
 public:
  SwarmSummary(std::span<const ScenarioOutline> scenarios, std::uint64_t run_count)
      : scenarios_(scenarios), run_count_(run_count), tallies_(scenarios.size()) {}

  /// What to blame if some runs are lacking.
  enum class Shortfall : std::uint8_t { first_failure, interruption, missing_shards };

  void add(const FinishedRun& run);
  /// `commands_for` gives the lines that say how to replay a run.
  void describe(Terminal& out, Micros took, Shortfall shortfall,
                const std::function<std::vector<Cells>(const FinishedRun&)>& commands_for) const;

  [[nodiscard]] std::uint64_t finished() const { return finished_; }
  [[nodiscard]] std::uint64_t failed() const { return failed_; }

 private:
  struct ObserverTally {
    std::map<ObserverVerdict, std::uint64_t> verdicts;
    Score all_runs;
  };
  struct Tally {
    std::uint64_t runs = 0;
    std::uint64_t failed = 0;
    std::uint64_t retrievals = 0;
    std::uint64_t retries = 0;
    std::uint64_t wrong_messages = 0;
    std::uint64_t leaked_bytes = 0;
    std::uint64_t warned = 0;
    /// The warnings of the first run that had any, and its seed.
    std::vector<std::string> warnings;
    Seed warned_seed{};
    std::vector<ObserverTally> observers;
  };

  /// The runs of one scenario whose worst failure has one cause.
  struct Failures {
    std::uint64_t runs = 0;
    FinishedRun first;
  };

  void describe_observers(Terminal& out) const;
  void describe_first_warnings(Terminal& out) const;

  std::span<const ScenarioOutline> scenarios_;
  std::uint64_t run_count_;
  std::vector<Tally> tallies_;
  std::map<std::pair<Cause, std::size_t>, Failures> by_cause_;
  std::uint64_t finished_ = 0;
  std::uint64_t failed_ = 0;
};

}  // namespace dapac
