#include "simulator/swarm/chance_warnings.hpp"

#include "tests/support/finished_runs.hpp"

namespace dapac {
namespace {

using SentencesByRun = std::map<std::uint64_t, std::vector<std::string>>;

/// Judges runs of two scenarios with three seeds each, and gives the failures of those that fail.
SentencesByRun strict_failures(const SentencesByRun& warnings) {
  const auto scenarios = scenarios_named({"first", "second"});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{1, 3}};
  ChanceWarnings chance;
  SentencesByRun failures;
  for (const auto& [number, own] : warnings) {
    auto run = passed_run(swarm, number);
    run.result.chance_warnings = own;
    chance.judge(swarm.runs, {}, run);
    if (run.result.passed()) continue;
    CHECK(run.result.causes.at(0).cause == Cause::expectation);
    failures[number] = run.result.failures;
  }
  return failures;
}

TEST_CASE("A warning that every seed gets fails the scenario's last run", "[simulator]") {
  CHECK(strict_failures({{0, {"idle", "slow"}}, {1, {"slow", "idle"}}, {2, {"idle"}}}) ==
        SentencesByRun{{2, {"--strict allows no warning, and all 3 seeds have this one: idle"}}});
}

TEST_CASE("A warning that one seed escapes fails nothing", "[simulator]") {
  for (const std::uint64_t spared : {0U, 1U, 2U}) {
    SentencesByRun warnings{{0, {"idle"}}, {1, {"idle"}}, {2, {"idle"}}};
    warnings[spared].clear();
    CAPTURE(spared);
    CHECK(strict_failures(warnings).empty());
  }
}

TEST_CASE("A seed that was never run may have escaped a warning", "[simulator]") {
  CHECK(strict_failures({{0, {"idle"}}, {2, {"idle"}}}).empty());
}

TEST_CASE("Each scenario's warnings are judged afresh", "[simulator]") {
  CHECK(strict_failures(
            {{0, {"idle"}}, {1, {}}, {2, {}}, {3, {"slow"}}, {4, {"slow"}}, {5, {"slow"}}}) ==
        SentencesByRun{{5, {"--strict allows no warning, and all 3 seeds have this one: slow"}}});
}

}  // namespace
}  // namespace dapac
