#include "cli/report/text/swarm_text.hpp"

#include "tests/support/finished_runs.hpp"

namespace dapac {
namespace {

std::string summary_of(const Swarm& swarm, const std::vector<FinishedRun>& runs,
                       bool complete = true) {
  const auto outlines = transformed(swarm.scenarios, outline_of);
  SwarmSummary summary(outlines, swarm.runs.size());
  for (const auto& run : runs) summary.add(run);
  Terminal out(false);
  using enum SwarmSummary::Shortfall;
  summary.describe(
      out, Micros(1'500'000), complete ? first_failure : interruption, [](const FinishedRun& run) {
        return std::vector<Cells>{Cells{fmt::format("  replay seed {}", raw(run.result.seed))}};
      });
  return out.text();
}

TEST_CASE("A swarm's summary adds up the steps of all runs", "[cli]") {
  const auto scenarios = scenarios_named({"campus"});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{1, 2}};
  StepResult step;
  step.outcomes = {{Outcome::retrieved, 499}, {Outcome::corrupted, 1}};
  step.retries = 7;
  step.wrong_decodings = 2;
  step.newly_leaked_bytes = 1024;
  step.leaked_bytes = 9999;
  std::vector runs{passed_run(swarm, 0), passed_run(swarm, 1)};
  runs[0].result.steps = {step, step};
  runs[1].result.steps = {step};
  CHECK(summary_of(swarm, runs) == R"(        scenario  passed  retrievals  retries  wrong  leaked
  PASS  campus    2 of 2  1,500       21       9      3 KiB

2 runs in 1.5 s: 2 passed, 0 failed
)");
}

TEST_CASE("A swarm's summary groups failures by their worst cause, the worst first", "[cli]") {
  const auto scenarios = scenarios_named({"campus"});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{11, 14}};
  std::vector runs{failed_run(swarm, 0, Cause::timed_out, "It was late."),
                   failed_run(swarm, 1, Cause::timed_out, "It was later."), failed_run(swarm, 2),
                   passed_run(swarm, 3)};
  runs[1].result.fail({Cause::leak}, "A chunk leaked.");
  CHECK(summary_of(swarm, runs) == R"(FAIL  leak: 2 runs of campus, first with seed 12
  A chunk leaked.
  replay seed 12

FAIL  timed-out: 1 run of campus, first with seed 11
  It was late.
  replay seed 11

        scenario  passed  retrievals  retries  wrong  leaked
  FAIL  campus    1 of 4  0           0        0      0 B

4 runs in 1.5 s: 1 passed, 3 failed
)");
}

TEST_CASE("A swarm's summary pools observers, and shows the first warnings", "[cli]") {
  auto scenarios = scenarios_named({"campus"});
  scenarios[0].observers.push_back({"eve", {ServerId{0}}, std::nullopt});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{1, 3}};
  std::vector runs{passed_run(swarm, 0), passed_run(swarm, 1), passed_run(swarm, 2)};
  runs[0].result.observers = {{{1000, 500, {1, 2}}}};
  runs[1].result.observers = {{{3000, 3000, {1, 2}}}};
  runs[1].result.warnings = {"The first."};
  runs[2].result.warnings = {"The second."};
  CHECK_THAT(summary_of(swarm, runs), Catch::Matchers::EndsWith(R"(
  scenario  observer  right  by chance  verdicts
  campus    eve       87.5%  50.0%      1 none-found, 1 leak

campus: warnings in 2 of 3 runs, first with seed 2
WARN  The first.

3 runs in 1.5 s: 3 passed, 0 failed, 2 with warnings
)"));
}

TEST_CASE("A swarm's summary says why it ended early", "[cli]") {
  const auto scenarios = scenarios_named({"campus"});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{1, 2000}};
  CHECK(summary_of(swarm, {}, /*complete=*/false) ==
        "Interrupted after 0 of 2,000 runs in 1.5 s: 0 passed, 0 failed\n");
  CHECK_THAT(
      summary_of(swarm, {failed_run(swarm, 0)}),
      Catch::Matchers::EndsWith(
          "\nStopped at the first failure, after 1 of 2,000 runs in 1.5 s: 0 passed, 1 failed\n"));
}

}  // namespace
}  // namespace dapac
