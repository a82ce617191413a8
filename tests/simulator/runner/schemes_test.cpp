#include "simulator/audit/trial_runs.hpp"
#include "simulator/runner/expectations.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

TEST_CASE("Random schemes that decode return the stored bytes, and pass the byte check",
          "[simulator]") {
  std::map<std::string, int> seen;
  CHECK(rc::check([&] {
    const auto sizes = any_sizes(2, 4, 4);
    auto scenario =
        one_retrieval(numbered_attributes(sizes), any_written_scheme(sizes), any_number(1, 40'000));
    scenario.users[0].policy =
        as<Policy>(any_number(0, scenario.scheme.shape().policy_count() - 1));
    const auto transport = any_number(0, 9) == 0 ? Transport::tcp : Transport::sim;
    const auto step =
        run_scenario(scenario,
                     {.seed = any_seed(), .transport = transport, .check_every_byte = true})
            .steps.at(0);
    RC_ASSERT(step.outcome() == Outcome::retrieved);
    RC_ASSERT(step.checked_rows == step.equations);
    RC_ASSERT(step.wrong_rows + step.wrong_decodings == 0U);
    const auto& scheme = scenario.scheme;
    seen["leaks"] += step.leaked_bytes > 0;
    seen["public"] += scheme.known_to({}) != ServerSet{};
    seen["any"] += scheme.users_pick_chunks();
    seen["idle server"] += scheme.asked() != scheme.shape().all();
    seen["named group"] += scheme.groups()[0].name != GroupName::none;
  }));
  for (const auto& [kind, count] : seen) {
    CAPTURE(kind);
    CHECK(count > 3);
  }
}

TEST_CASE("The rate and the honest leak of each shipped scheme", "[simulator]") {
  const std::vector<std::tuple<std::string, Sizes, std::string>> table = {
      {"paper", {2, 2, 2}, "1/4 0"},        {"fixed-chunks", {2, 2, 2}, "1/4 0"},
      {"one-pair", {2, 2, 2}, "1/4 0"},     {"gated-3", {2, 2, 2}, "1/5 0"},
      {"two-gates", {3, 3, 3, 3}, "1/8 0"}, {"additive-keys", {2, 2, 2}, "1/6 1"},
      {"central", {2, 2, 2}, "1/3 0"},      {"central", {5, 5, 5}, "1/6 0"},
      {"central-gated", {3, 3, 3}, "1/5 0"}};
  for (const auto& [name, sizes, expected] : table) {
    const auto scenario = scenario_of(
        sizes, fmt::format("scheme: {}\nusers: {{u: {}}}\nsteps: {{retrieve: u, repeat: 20}}", name,
                           policy_differing_in(sizes.size(), 1)));
    const auto step = run_of(scenario).steps.at(0);
    CAPTURE(name);
    CHECK(step.outcome() == Outcome::retrieved);
    CHECK(step.rate.text() + " " + Fraction(step.leaked_bytes, scenario.message_bytes).text() ==
          expected);
  }
}

TEST_CASE("The rates of paper, hardened, and gated at each collusion", "[simulator]") {
  const std::vector<std::pair<Sizes, std::string>> table = {
      {{2, 2}, "1/4 1/4 1/3"},
      {{2, 2, 2}, "1/4 1/6 1/5 1/7"},
      {{3, 3, 3, 3}, "1/6 1/12 1/10 1/28 1/40"},
      {{2, 3, 5}, "3/20 1/10 1/6 1/9"},
      {{2, 100, 3}, "1/70 1/105 1/6 1/9"},
      {{2, 3, 100}, "1/70 1/105 1/6 1/9"}};
  for (const auto& [sizes, expected] : table) {
    std::vector<std::string> settings = {"paper", "hardened"};
    for (std::size_t t = 1; t < sizes.size(); ++t) {
      settings.push_back(fmt::format("gated\ncollusion: {}", t));
    }
    std::vector<std::string> rates;
    for (const auto& scheme : settings) {
      const auto run = run_of(scenario_of(sizes, "steps: {crowd: 5}\nscheme: " + scheme));
      CHECK(run.passed());
      rates.push_back(run.steps.at(0).rate.text());
    }
    CHECK(joined(rates, " ") == expected);
  }
}

TEST_CASE("Under any scheme, an attack is refused as pointless or runs without a fault",
          "[simulator]") {
  CHECK(rc::check([] {
    const auto sizes = any_sizes(2, 4, 3);
    auto scenario = one_retrieval(numbered_attributes(sizes), any_scheme(sizes), 30);
    const auto& shape = scenario.scheme.shape();
    scenario.users = {{"m", Policy{0}}, {"t", as<Policy>(shape.policy_count() - 1)}};
    const std::vector flaws{as<Flaw>(any_number(0, keywords(Flaw{}).size() - 1))};
    if (!why_pointless(flaws[0], flaws, scenario.scheme)) scenario.software = software_with(flaws);
    auto& step = scenario.steps[0];
    step.server = as<ServerId>(any_number(0, sizes.size() - 1));
    step.count = 3;
    for (const auto attack : each<Attack>(keywords(Attack{}).size())) {
      if (why_pointless(attack, scenario.scheme, step.server)) continue;
      step.attack = attack;
      step.target =
          picks_a_server(attack)
              ? std::nullopt
              : std::optional(shape.with({}, step.server, as<Value>(shape.size(step.server) - 1)));
      step.accomplice = attack == Attack::pool ? std::optional(UserId{1}) : std::nullopt;
      const auto run = run_of(scenario);
      RC_ASSERT(run.steps.size() == 1U);
      RC_ASSERT(faults_in(scenario, run.steps[0]).empty());
      if (attack == Attack::unknown_type) {
        RC_ASSERT(run.steps[0].servers[raw(step.server)].refusal == Refusal::unknown_type);
      }
    }
  }));
}

}  // namespace
}  // namespace dapac
