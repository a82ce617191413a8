#include "cli/report/text/swarm_text.hpp"

#include <fmt/format.h>

#include "cli/report/text/ending.hpp"
#include "cli/report/text/phrases.hpp"

namespace dapac {

void SwarmSummary::add(const FinishedRun& run) {
  auto& tally = tallies_[run.scenario];
  ++finished_;
  ++tally.runs;
  for (const auto& step : run.result.steps) {
    tally.retrievals += step.retrievals();
    tally.retries += step.retries;
    tally.wrong_messages += step.wrong_decodings + value_at(step.outcomes, Outcome::corrupted);
    tally.leaked_bytes += step.newly_leaked_bytes;
  }
  tally.observers.resize(std::max(tally.observers.size(), run.result.observers.size()));
  for (std::size_t at = 0; at < run.result.observers.size(); ++at) {
    const auto& score = run.result.observers[at];
    auto& [verdicts, all_runs] = tally.observers[at];
    ++verdicts[score.verdict];
    all_runs = {all_runs.guesses + score.guesses, all_runs.correct + score.correct, score.chance};
  }
  if (!run.result.warnings.empty() && tally.warned++ == 0) {
    tally.warnings = run.result.warnings;
    tally.warned_seed = run.result.seed;
  }
  if (run.result.passed()) return;
  ++failed_;
  ++tally.failed;
  auto& alike = by_cause_[{run.result.causes[run.result.worst_failure()].cause, run.scenario}];
  if (alike.runs++ == 0) alike.first = run;
}

void SwarmSummary::describe_observers(Terminal& out) const {
  std::vector<Cells> rows{heading({"scenario", "observer", "right", "by chance", "verdicts"})};
  for (std::size_t at = 0; at < tallies_.size(); ++at) {
    const auto& scenario = scenarios_[at];
    for (std::size_t observer = 0; observer < tallies_[at].observers.size(); ++observer) {
      const auto& [verdicts, all_runs] = tallies_[at].observers[observer];
      rows.push_back({scenario.label,
                      scenario.observers[observer],
                      all_runs.guesses > 0 ? percent_text(all_runs.accuracy()) : "-",
                      percent_text(all_runs.chance.real()),
                      {counts_text(verdicts), tone_of(verdicts.rbegin()->first)}});
    }
  }
  if (rows.size() == 1) return;
  out.table(rows);
  out.line();
}

void SwarmSummary::describe_first_warnings(Terminal& out) const {
  for (std::size_t at = 0; at < tallies_.size(); ++at) {
    const auto& tally = tallies_[at];
    if (tally.warned == 0) continue;
    out.line({fmt::format("{}: warnings in {} of {}, first with seed {}", scenarios_[at].label,
                          count_text(tally.warned, ""), count_text(tally.runs, "run"),
                          raw(tally.warned_seed))});
    describe_warnings(out, tally.warnings);
    out.line();
  }
}

void SwarmSummary::describe(
    Terminal& out, Micros took, Shortfall shortfall,
    const std::function<std::vector<Cells>(const FinishedRun&)>& commands_for) const {
  for (const auto& [kind, alike] : by_cause_) {
    const auto& result = alike.first.result;
    out.line({{"FAIL", Tone::bad},
              {fmt::format("  {}", keyword(kind.first)), Tone::strong},
              fmt::format(": {} of {}, first with seed {}", count_text(alike.runs, "run"),
                          scenarios_[kind.second].label, raw(result.seed))});
    out.lines(result.failures[result.worst_failure()], "  ");
    for (const auto& command : commands_for(alike.first)) out.line(command);
    out.line();
  }
  std::vector<Cells> rows{
      heading({"", "scenario", "passed", "retrievals", "retries", "wrong", "leaked"})};
  for (std::size_t at = 0; at < tallies_.size(); ++at) {
    const auto& tally = tallies_[at];
    if (tally.runs == 0) continue;
    rows.push_back({tally.failed == 0 ? Cell("PASS", Tone::good) : Cell("FAIL", Tone::bad),
                    scenarios_[at].label,
                    count_text(tally.runs - tally.failed, "") + " of " + count_text(tally.runs, ""),
                    count_text(tally.retrievals, ""), count_text(tally.retries, ""),
                    count_text(tally.wrong_messages, ""), size_text(tally.leaked_bytes)});
  }
  if (rows.size() > 1) {
    out.table(rows);
    out.line();
  }
  describe_observers(out);
  describe_first_warnings(out);
  std::uint64_t warned = 0;
  for (const auto& tally : tallies_) warned += tally.warned;
  constexpr std::array openings{"Stopped at the first failure, after", "Interrupted after", "Only"};
  const auto runs = count_text(run_count_, "run");
  out.line({{finished_ == run_count_ ? runs
                                     : fmt::format("{} {} of {}", openings.at(raw(shortfall)),
                                                   count_text(finished_, ""), runs),
             Tone::strong},
            fmt::format(" in {}: {} passed, {} failed", duration_text(took),
                        count_text(finished_ - failed_, ""), count_text(failed_, "")),
            {warned > 0 ? fmt::format(", {} with warnings", count_text(warned, "")) : "",
             Tone::warning}});
}

}  // namespace dapac
