#include "report/text/swarm_text.hpp"

#include <fmt/core.h>

namespace dapac {
namespace {

constexpr std::uint64_t most_failures_shown = 5;

}  // namespace

bool SwarmSummary::add(const FinishedRun& run) {
  auto& tally = tallies_[run.scenario];
  ++finished_;
  ++tally.runs;
  for (const auto& step : run.result.steps) {
    for (const auto& [outcome, count] : step.outcomes) tally.retrievals += count;
    tally.retries += step.retries;
    tally.wrong_decodings += step.wrong_decodings;
    tally.leaked_bytes += step.newly_leaked_bytes;
  }
  if (run.result.passed()) return false;
  ++failed_;
  return ++tally.failed <= most_failures_shown;
}

void SwarmSummary::describe(Terminal& out, Micros took) const {
  std::vector<Cells> rows{
      heading({"", "scenario", "passed", "retrievals", "retries", "wrong", "leaked"})};
  for (std::size_t at = 0; at < tallies_.size(); ++at) {
    const auto& tally = tallies_[at];
    if (tally.runs == 0) continue;
    rows.push_back({tally.failed == 0 ? Cell("PASS", Tone::good) : Cell("FAIL", Tone::bad),
                    swarm_.scenarios[at].name,
                    count_text(tally.runs - tally.failed, "") + " of " + count_text(tally.runs, ""),
                    count_text(tally.retrievals, ""), count_text(tally.retries, ""),
                    count_text(tally.wrong_decodings, ""), size_text(tally.leaked_bytes)});
  }
  if (rows.size() > 1) {
    out.table(rows);
    out.line();
  }
  const auto runs = count_text(swarm_.run_count(), "run");
  const bool complete = finished_ == swarm_.run_count();
  out.line({{complete ? runs
                      : fmt::format("Interrupted after {} of {}", count_text(finished_, ""), runs),
             Tone::strong},
            fmt::format(" in {}: {} passed, {} failed", duration_text(took),
                        count_text(finished_ - failed_, ""), count_text(failed_, ""))});
}

}  // namespace dapac
