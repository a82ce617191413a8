#include "simulator/audit/trial_runs.hpp"
#include "simulator/runner/expectations.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"
#include "tests/support/sampling.hpp"

namespace dapac {
namespace {

TEST_CASE("No lie gets a wrong message past a signature, under any scheme or transport",
          "[adversary]") {
  std::map<Outcome, std::uint64_t> seen;
  CHECK(rc::check([&] {
    const auto sizes = any_sizes(2, 3, 3);
    auto scenario = one_retrieval(numbered_attributes(sizes), any_scheme(sizes),
                                  signature_bytes + any_number(1, 40));
    const auto& scheme = scenario.scheme;
    for (const auto server : members(scheme.asked())) {
      if (any_number(0, 1) == 0) continue;
      const auto fixed = as<ServerSet>(any_number(0, 3));
      Lie lie{{fixed, scheme.shape().first_like(
                          as<Policy>(any_number(0, scheme.shape().policy_count() - 1)), fixed)},
              Bytes(any_number(0, 1) * any_number(1, scenario.chunk_bytes()), 0),
              as<Billionths>(any_number(1, 2) * 500'000'000)};
      if (!lie.pattern.empty()) {
        lie.pattern.back() = static_cast<std::uint8_t>(1U << any_number(0, 7));
      }
      scenario.liars.emplace(server, lie);
    }
    std::get<Retrieve>(scenario.steps[0].action).repeats = 3;
    const RunOptions options{.seed = any_seed(),
                             .transport = any_number(0, 5) == 0 ? Transport::tcp : Transport::sim};
    auto bare = run_scenario(scenario, options).steps.at(0);
    scenario.integrity = Integrity::with_signatures;
    auto checked = run_scenario(scenario, options).steps.at(0);
    RC_ASSERT(faults_in(scenario, bare).empty());
    RC_ASSERT(faults_in(scenario, checked).empty());
    RC_ASSERT(checked.checked_rows == 3 * checked.equations);
    RC_ASSERT(checked.outcomes[Outcome::retrieved] + checked.outcomes[Outcome::detected] == 3U);
    RC_ASSERT(checked.outcomes[Outcome::detected] == bare.outcomes[Outcome::corrupted]);
    for (const auto& [outcome, count] : checked.outcomes) seen[outcome] += count;
  }));
  if (sanitized) return;
  CHECK(seen[Outcome::retrieved] > 100);
  CHECK(seen[Outcome::detected] > 100);
}

TEST_CASE("A signature is for one message, policy and owner", "[adversary]") {
  const Owner owner(Key{{1}});
  Bytes message(100, 7);
  owner.sign(Policy{3}, message);
  CHECK(is_authentic(owner.public_key(), Policy{3}, message));
  CHECK_FALSE(is_authentic(owner.public_key(), Policy{2}, message));
  CHECK_FALSE(is_authentic(Owner(Key{{2}}).public_key(), Policy{3}, message));
}

TEST_CASE("A liar gives the same answer to the same query", "[adversary]") {
  const auto events = trace_of(scenario_of(
      {2, 2, 2}, "liars: {a1: {chance: 50%}}\nnetwork: {duplicate: 1}\nsteps: {crowd: 200}"));
  std::map<std::string, std::vector<std::string>> lies;
  for (const auto& event : events) {
    if (event["event"] == "lie") lies[event["retrieval"]].push_back(dump(event["rows"]));
  }
  CHECK(lies.size() == Approx(100).margin(25));
  for (const auto& [retrieval, sent] : lies) CHECK(sent == std::vector(2, sent.front()));
}

TEST_CASE("A lie passes only where an expectation names its outcome", "[adversary]") {
  const auto passes = [](const std::string& integrity, const std::string& expect) {
    return run_of(scenario_of({2, 2, 2},
                              "liars: {a1: {rows: {a2: 2}}}\nusers: {u: [1, 2, 1]}\nintegrity: " +
                                  integrity + "\nsteps: {retrieve: u, expect: {" + expect + "}}"))
        .passed();
  };
  CHECK(passes("none", "outcome: corrupted"));
  CHECK(passes("signed", "outcomes: {detected: 1}"));
  CHECK_FALSE(passes("none", ""));
  CHECK_FALSE(passes("signed", "rejections: {}"));
  CHECK_FALSE(
      run_of(
          scenario_of({2, 2, 2},
                      "liars: {a1: {rows: {a2: 2}}}\nsteps: {crowd: 50, expect: {outcome: mixed}}"))
          .passed());
}

TEST_CASE("A liar is no excuse for a decoding that would have been wrong without it",
          "[adversary]") {
  auto scenario = scenario_of(
      {2, 2, 2},
      "liars: {a3: }\nusers: {u: [1, 1, 1]}\nsteps: {retrieve: u, expect: {outcome: corrupted}}");
  CHECK(run_of(scenario).passed());
  scenario.code.client = [](const Scheme& scheme, Policy wanted, UserRandomness& chance) {
    auto queries = build_queries(scheme, wanted, chance);
    queries[0][0].coefficients.flip(1);
    return queries;
  };
  CHECK(mentions(run_of(scenario).failures, "unlike the stored bytes"));
}

TEST_CASE("What a cheater works out from lies is neither loot nor a fault", "[adversary]") {
  const auto run =
      run_of(scenario_of({2, 2, 2},
                         "liars: {a1: }\nusers: {u: [1, 1, 1]}\nsteps: {retrieve: u, attack: best, "
                         "target: [1, 1, 2], expect: {leaked_bytes: 40, stolen: 0}}"));
  CHECK(run.passed());
}

TEST_CASE("Retrying after a selective lie doubles the best guess, and silence does not",
          "[adversary][long]") {
  const auto silent = run_of(load_example("selective-lie-silent"));
  CHECK(silent.steps[0].outcomes.at(Outcome::detected) == Approx(2000).margin(100));
  CHECK(silent.observers[0].accuracy() == Approx(0.25).margin(0.02));
  auto scenario = load_example("selective-lie");
  scenario.observers.push_back({"bystander", {ServerId{2}}, std::nullopt});
  const auto retrying = run_of(scenario);
  CHECK(retrying.observers[0].guesses == 4000);
  CHECK(retrying.observers[0].accuracy() == Approx(0.5).margin(0.02));
  // It sees who comes back too, but does not know why.
  CHECK(retrying.observers[1].accuracy() == Approx(0.25).margin(0.02));
}

}  // namespace
}  // namespace dapac
