#pragma once

#include <fmt/core.h>

#include "simulator/swarm/swarm.hpp"

namespace dapac {

/// `--strict` for the warnings that depend on chance: one counts only if every seed gets it.
class ChanceWarnings {
 public:
  /// Takes the runs in order, and fails a scenario's last run for each warning that all have had.
  void judge(const Swarm& swarm, FinishedRun& run) {
    const auto& own = run.result.chance_warnings;
    const auto place = raw(run.number) % swarm.seed_count();
    if (place == 0) lasting_ = own;
    const bool none_skipped = std::exchange(next_, raw(run.number) + 1) == raw(run.number);
    std::erase_if(lasting_, [&](const std::string& one) {
      return !none_skipped || std::ranges::count(own, one) == 0;
    });
    if (place + 1 < swarm.seed_count()) return;
    for (const auto& warning : lasting_) {
      run.result.fail({Cause::expectation},
                      fmt::format("--strict allows no warning, and all {} seeds have this one: {}",
                                  swarm.seed_count(), warning));
    }
  }

 private:
  std::vector<std::string> lasting_;
  std::uint64_t next_ = 0;
};

}  // namespace dapac
