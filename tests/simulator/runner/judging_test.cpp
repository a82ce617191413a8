#include "simulator/checkers/theft_check.hpp"
#include "simulator/runner/expectations.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

TEST_CASE("A wrong decoding fails the run, whatever is expected", "[simulator]") {
  auto scenario = scenario_of({2, 2, 2},
                              "users: {u: [1, 1, 1]}\nsteps: [{retrieve: u, expect: {outcome: "
                              "answered, leaked_bytes: 40}}]");
  scenario.code.client = [](const Scheme& scheme, Policy wanted, UserRandomness& chance) {
    auto queries = build_queries(scheme, wanted, chance);
    queries[0][0].coefficients.flip(1);
    return queries;
  };
  CHECK(run_of(scenario).failures ==
        std::vector<std::string>{"Step 1: 1 decoding came out unlike the stored bytes."});
}

TEST_CASE("Queries that are answered after their visitors gave up still count", "[simulator]") {
  const auto leaked = [](const std::string& network) {
    return run_of(scenario_of({2, 2, 2}, "flaws: no-pads\nnetwork: " + network +
                                             "\nsteps: [{crowd: 300, concurrency: 2}]"))
        .steps.at(0)
        .leaked_bytes;
  };
  CHECK(leaked("{latency: 10 ms}") > 0);
  CHECK(leaked("{latency: 10 ms, timeout: 1 ms, retries: 0}") == leaked("{latency: 10 ms}"));
}

TEST_CASE("A run stops with its results when the process has outgrown its room", "[simulator]") {
  const auto scenario = scenario_of({2, 2, 2}, "steps: [{crowd: 10}, {crowd: 1000}]");
  const auto result = run_scenario(scenario, {.process_bytes = 1 << 20});
  CHECK(result.cut_short);
  CHECK(result.steps.size() == 1);
  CHECK(mentions(result.failures, "Step 2: the program outgrew --max-memory, with "));
  CHECK(run_scenario(scenario, {.process_bytes = std::uint64_t{1} << 40}).passed());
}

TEST_CASE("A leak fails the run unless an expectation names it", "[simulator]") {
  const auto failures = [](const std::string& expect) {
    return run_of(scenario_of({2, 2, 2},
                              "users: {u: [1, 1, 1]}\nsteps: [{retrieve: u, attack: steer, target: "
                              "[1, 1, 2], expect: " +
                                  expect + "}, {retrieve: u}]"))
        .failures;
  };
  CHECK(mentions(failures("{outcome: answered}"), "Step 1: 40 bytes of other messages leaked"));
  CHECK(failures("{stolen: 1/3}").empty());
  CHECK(failures("{leaked_bytes: 40}").empty());
  CHECK(failures("{stolen: 50%}") ==
        std::vector<std::string>{"Step 1: expected stolen 1/2, actual 1/3."});
  CHECK(mentions(
      run_of(scenario_of({2, 2, 2}, "flaws: no-pads\nsteps: [{crowd: 5, expect: {stolen: 0}}]"))
          .failures,
      "of other messages leaked"));
}

TEST_CASE("Hashing large frames on another thread leaves the fingerprint alone", "[simulator]") {
  auto scenario =
      scenario_of({2, 2, 2}, "network: {jitter: 5 ms, duplicate: 0.3}\nsteps: [{crowd: 3}]");
  scenario.message_bytes = std::size_t{3} << 20;
  CHECK(run_scenario(scenario, {.threads = 2}).fingerprint ==
        run_scenario(scenario, {.threads = 1}).fingerprint);
}

TEST_CASE("A leak that appears only when two users join is the pool's", "[simulator]") {
  const auto run = run_of(scenario_of({2, 2, 2}, R"(
scheme: hardened
flaws: [reused-masks]
users: {m: [1, 1, 2], b: [2, 1, 1]}
steps:
- {retrieve: m, attack: steer, target: [1, 1, 1]}
- {retrieve: b, attack: steer, target: [1, 1, 1]}
- {retrieve: m, attack: pool, with: b, target: [1, 1, 1]})"));
  REQUIRE(run.failures.size() == 1);
  CHECK(mentions(run.failures, "Step 3: 60 bytes of other messages leaked"));
}

TEST_CASE("Expecting no refusal does not excuse a timeout", "[simulator]") {
  const auto passes = [](const std::string& expect) {
    return run_of(scenario_of({2, 2},
                              "network: {loss: 1}\nsteps: [{crowd: 1, expect: " + expect + "}]"))
        .passed();
  };
  CHECK_FALSE(passes("{rejections: {}}"));
  CHECK(passes("{silent: [a1, a2]}"));
  CHECK(passes("{outcome: timed-out}"));
}

TEST_CASE("A crowd's leak counts answers that never arrived", "[simulator]") {
  const auto leak = [](const std::string& network) {
    return run_of(
               scenario_of({2, 2, 2}, "flaws: no-pads\nsteps: [{crowd: 20}]\nnetwork: " + network))
        .steps.at(0)
        .leaked_bytes;
  };
  CHECK(leak("{timeout: 1ms, retries: 0}") == leak("{}"));
}

TEST_CASE("Every key of a step's result can be expected, and fails when false", "[simulator]") {
  const auto scenario_with = [](const Json& expect) {
    return scenario_of({2, 2, 2}, "steps: [{crowd: 2, expect: " + dump(expect) + "}]");
  };
  const auto plain = scenario_with(Json::object());
  auto actual = json_of(names_of(plain.attributes), run_of(plain).steps.at(0));
  // One is advice, and the other is null where all arrive at once.
  for (const auto* key : {"bottleneck", "offered"}) CHECK(actual.erase(key) == 1);
  CHECK(run_of(scenario_with(actual)).passed());
  const Json wrong = {{"outcome", "mixed"},
                      {"outcomes", {{"retrieved", 1}}},
                      {"rejections", {{"a1", "malformed"}}},
                      {"silent", {"a1"}},
                      {"rate", "1/5"},
                      {"stolen", "1"},
                      {"response_us", {{"p99", "< 1ms"}}},
                      {"retrieved_us", {{"p75", "< 1ms"}}},
                      {"throughput", "> 1000"},
                      {"load", {{"a1", {{"longest_queue", 1}}}}},
                      {"leaked_messages", "4/3"}};
  for (const auto& [key, value] : actual.items()) {
    // A false `files` needs a scenario with files; tests/program/test_bundles.py has one.
    if (key == "files") continue;
    const auto falsehood = wrong.contains(key) ? wrong[key] : Json(value.get<int>() + 1);
    CHECK(mentions(run_of(scenario_with({{key, falsehood}})).failures, "expected " + key));
  }
}

TEST_CASE("Stolen bytes must match the stored ones, and the audit", "[simulator]") {
  World world(paper({2, 2, 2}), {Flaw::no_pads});
  auto wallet = world.user(Policy{0});
  AnswerSolver solver(world.scheme, world.deployment.safeguards);
  for (int round = 0; round < 5; ++round) {
    auto exchanges = world.honest_queries(wallet);
    for (auto& exchange : exchanges) world.serve(exchange);
    solver.note(exchanges);
  }
  StepResult against_truth;
  verify_thefts(solver, {{wallet.policy}}, std::nullopt, world.database,
                world.database.chunk_bytes(), against_truth);
  CHECK(against_truth.stolen_bytes > 0);
  CHECK(mentions(faults_in(scenario_of({2, 2, 2}, "steps: [{crowd: 1}]"), against_truth),
                 "yet the audit counts only 0"));
  StepResult against_others;
  verify_thefts(solver, {{wallet.policy}}, std::nullopt, Database::blank(world.scheme, 48),
                world.database.chunk_bytes(), against_others);
  CHECK(against_others.stolen_bytes == 0);
  CHECK(against_others.wrong_decodings == solver.candidates().size());
}

TEST_CASE("What an accomplice brings to a pool is counted once", "[simulator]") {
  const auto run = run_of(scenario_of({2, 2, 2}, R"(
users: {m: [1, 1, 1], t: [2, 2, 2]}
steps:
- {retrieve: t, attack: steer, target: [2, 2, 1], repeat: 3, expect: {stolen: 1}}
- {retrieve: m, attack: pool, with: t, target: [1, 1, 2], expect: {leaked_bytes: 160}})"));
  CHECK(run.passed());
  CHECK(run.steps[0].newly_leaked_bytes == 120);
  CHECK(run.steps[1].newly_leaked_bytes == 40);
}

TEST_CASE("An expectation of nothing excuses no leak", "[simulator]") {
  for (const std::string zero : {"stolen: 0", "stolen_bytes: 0", "stolen: 0%, stolen_bytes: 0 B"}) {
    const auto run = run_of(scenario_of(
        {10, 10, 10}, "users: {al: [1, 1, 1]}\nflaws: [no-pads]\nsteps: [{retrieve: al, expect: {" +
                          zero + "}}]"));
    REQUIRE(run.failures.size() == 1);
    CHECK(mentions(run.failures, "of other messages leaked"));
  }
}

}  // namespace
}  // namespace dapac
