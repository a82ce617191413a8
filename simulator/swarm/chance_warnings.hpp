#pragma once

#include <fmt/format.h>

#include "simulator/swarm/swarm.hpp"

namespace dapac {

/// `--strict` for the warnings that depend on chance: one counts only if every seed gets it.
class ChanceWarnings {
 public:
  /// Takes the runs in order, and fails a scenario's last run for each warning that all have had.
  void judge(const RunList& runs, const ScenarioOutline& scenario, FinishedRun& run) {
    const auto& seeds = runs.seeds(run.scenario);
    if (seeds.count == 1) return judge_alone(scenario, run.result);
    const auto& own = run.result.chance_warnings;
    const auto place = raw(run.result.seed) - raw(seeds.first);
    if (place == 0) lasting_ = own;
    const bool none_skipped = std::exchange(next_, raw(run.number) + 1) == raw(run.number);
    std::erase_if(lasting_, [&](const std::string& one) {
      return (place > 0 && !none_skipped) || std::ranges::count(own, one) == 0;
    });
    if (place + 1 < seeds.count) return;
    for (const auto& warning : lasting_) {
      run.result.fail({Cause::expectation},
                      fmt::format("--strict allows no warning, and all {} seeds have this one: {}",
                                  seeds.count, warning));
    }
  }

 private:
  /// Gives the result that `Strictness::alone` would have given.
  static void judge_alone(const ScenarioOutline& scenario, RunResult& result) {
    if (result.chance_warnings.empty()) return;
    const auto counted = result.warnings.size() - scenario.remark_count;
    // Its last failure then counts only the other warnings.
    if (counted > result.chance_warnings.size() && !result.passed()) {
      result.failures.pop_back();
      result.causes.pop_back();
    }
    result.fail_for_warnings(counted);
  }

  std::vector<std::string> lasting_;
  std::uint64_t next_ = 0;
};

}  // namespace dapac
