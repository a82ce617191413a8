#include "tests/support/runs.hpp"

namespace dapac {
namespace {

struct RepeatedAttack {
  std::string attack;
  std::size_t servers = 0;
  /// In how many attributes the target differs from the attacker's policy.
  std::size_t differing = 0;
  std::size_t steps = 1;
  /// How many servers must refuse in each step.
  std::size_t refusals = 0;
};

using Proportions = std::vector<std::string>;

/// The proportion stolen after each step, which the audit must match to the byte.
Proportions proportions_stolen(const RepeatedAttack& plan) {
  const auto n = plan.servers;
  auto text = fmt::format("users: {{mallory: {}}}\nsteps:\n", policy_differing_in(n, 0));
  for (std::size_t step = 0; step < plan.steps; ++step) {
    text += fmt::format("- {{retrieve: mallory, attack: {}, target: {}}}\n", plan.attack,
                        policy_differing_in(n, plan.differing));
  }
  const auto scenario = scenario_of(Sizes(n, 2), text);
  Proportions proportions;
  for (const auto& step : run_of(scenario).steps) {
    CHECK(Fraction(step.leaked_bytes, scenario.message_bytes) == step.stolen);
    CHECK(step.wrong_decodings == 0);
    CHECK(std::ranges::count(step.servers, 1U, &ServerTally::refusals) ==
          static_cast<int>(plan.refusals));
    proportions.push_back(step.stolen.text());
  }
  return proportions;
}

StepResult last_step(const std::string& settings, const std::string& step) {
  const auto text =
      settings + "\nusers: {mallory: [1, 1, 1], trudy: [2, 2, 2]}\nsteps: [{retrieve: mallory, " +
      step + "}]";
  return run_of(scenario_of({2, 2, 2}, text)).steps.at(0);
}

TEST_CASE("A foreign policy is refused d times, and yields C(N-d,2)/C(N,2)", "[adversary]") {
  for (std::size_t n = 2; n <= 5; ++n) {
    for (std::size_t d = 1; d <= n; ++d) {
      const auto proportion = Fraction((n - d) * (n - d - 1), n * (n - 1)).text();
      for (const auto* attack : {"foreign-policy", "forged-credential"}) {
        CAPTURE(attack, n, d);
        CHECK(proportions_stolen({.attack = attack, .servers = n, .differing = d, .refusals = d}) ==
              Proportions{proportion});
      }
    }
  }
}

TEST_CASE("Steering is never refused, and gets new chunks each time", "[adversary]") {
  struct Steering {
    std::size_t servers;
    std::size_t differing;
    Proportions stolen_after_each_step;
  };
  const std::vector<Steering> table = {
      {.servers = 2, .differing = 1, .stolen_after_each_step = {"0", "0", "0"}},
      {.servers = 3, .differing = 1, .stolen_after_each_step = {"1/3", "2/3", "1", "1"}},
      {.servers = 3, .differing = 2, .stolen_after_each_step = {"0", "0", "0"}},
      {.servers = 4, .differing = 1, .stolen_after_each_step = {"1/2", "1"}},
      {.servers = 4,
       .differing = 2,
       .stolen_after_each_step = {"1/6", "1/3", "1/2", "2/3", "5/6", "1"}},
      {.servers = 5, .differing = 1, .stolen_after_each_step = {"3/5", "1"}},
      {.servers = 5, .differing = 2, .stolen_after_each_step = {"3/10", "3/5", "9/10", "1"}},
      {.servers = 5, .differing = 3, .stolen_after_each_step = {"1/10", "1/5", "3/10"}},
      {.servers = 5, .differing = 4, .stolen_after_each_step = {"0", "0"}}};
  for (const auto& expected : table) {
    CAPTURE(expected.servers, expected.differing);
    CHECK(proportions_stolen({.attack = "steer",
                              .servers = expected.servers,
                              .differing = expected.differing,
                              .steps = expected.stolen_after_each_step.size(),
                              .refusals = 0}) == expected.stolen_after_each_step);
  }
}

TEST_CASE("Each malformed query gets its refusal and no rows, under every scheme", "[adversary]") {
  const std::map<std::string, Refusal> refusals = {{"duplicate-type", Refusal::duplicate_type},
                                                   {"unknown-type", Refusal::unknown_type},
                                                   {"wrong-length", Refusal::malformed},
                                                   {"bad-chunk", Refusal::malformed}};
  for (const std::string scheme : {"paper", "naive", "hardened"}) {
    for (const Sizes& sizes : {Sizes{2, 2}, Sizes{2, 3, 2}}) {
      for (const auto& [attack, refusal] : refusals) {
        const auto text = fmt::format(
            "scheme: {}\nusers: {{m: {}}}\nsteps: [{{retrieve: m, attack: {}, server: a2}}, "
            "{{retrieve: m}}, {{crowd: 3}}]",
            scheme, policy_differing_in(sizes.size(), 1), attack);
        CAPTURE(text);
        if (attack == "bad-chunk" && scheme != "paper") {
          CHECK_THROWS_AS(scenario_of(sizes, text), InputError);
          continue;
        }
        const auto run = run_of(scenario_of(sizes, text));
        CHECK(run.passed());
        CHECK(run.steps[0].servers[1].refusal == refusal);
        CHECK(run.steps[0].servers[1].payload_bytes == 0);
        CHECK(run.steps[0].servers[0].answers == 1);
      }
    }
  }
}

TEST_CASE("Each flaw leaks under its attack, and the safeguard stops that leak", "[adversary]") {
  const std::map<std::string, std::string> attacks = {
      {"no-type-check", "attack: duplicate-type, repeat: 3, target: [1, 1, 2]"},
      {"no-replay-check", "attack: replay, repeat: 3, target: [1, 1, 2]"},
      {"no-pads", "repeat: 60, target: [1, 1, 2]"},
      {"reused-pads", "repeat: 60, target: [1, 1, 2]"},
      {"unbound-pads", "attack: pool, with: trudy, target: [1, 1, 2]"}};
  for (const std::string scheme : {"paper", "naive", "hardened"}) {
    for (const auto& [flaw, attack] : attacks) {
      CAPTURE(scheme, flaw);
      const auto flawed = last_step(fmt::format("scheme: {}\nflaws: [{}]", scheme, flaw), attack);
      const auto sound = last_step("scheme: " + scheme, attack);
      // One server has two of hardened's three shares, which makes one of its two chunks.
      const bool one_server = flaw.ends_with("check") && scheme == "hardened";
      CHECK(flawed.stolen.text() == (one_server ? "1/2" : "1"));
      CHECK(flawed.leaked_bytes >= flawed.stolen_bytes);
      CHECK(flawed.wrong_decodings == 0);
      // What mallory's own credentials yield under the paper's scheme stays.
      CHECK(sound.leaked_bytes == (flaw == "unbound-pads" && scheme == "paper" ? 40 : 0));
    }
  }
}

TEST_CASE("An attack without a target picks a neighbour", "[adversary]") {
  CHECK(last_step("flaws: [no-type-check]", "attack: duplicate-type, server: a3").stolen ==
        Fraction(1, 3));
  CHECK(last_step("flaws: [no-replay-check]", "attack: replay").leaked_bytes == 40);
}

TEST_CASE("Reused pads give an honest user six of the seven other messages", "[adversary]") {
  const auto step = last_step("flaws: [reused-pads]", "repeat: 100, target: [2, 2, 2]");
  CHECK(step.leaked_bytes == 6 * 120);
  CHECK(step.stolen_bytes == 6 * 120);
  CHECK(step.stolen == Fraction());
}

TEST_CASE("Accomplices keep what either learned, and go on as honest users", "[adversary]") {
  const auto run = run_of(scenario_of({2, 2, 2}, R"(
users: {mallory: [1, 1, 1], trudy: [2, 2, 2]}
steps:
- {retrieve: trudy, attack: steer, target: [2, 2, 1], repeat: 3, expect: {stolen: 1}}
- {retrieve: mallory, attack: pool, with: trudy, target: [1, 1, 2], expect: {leaked_bytes: 160, stolen_bytes: 160}}
- {retrieve: trudy, expect: {outcome: retrieved}}
- {retrieve: mallory, expect: {outcome: retrieved}})"));
  CHECK(run.failures.empty());
}

}  // namespace
}  // namespace dapac
