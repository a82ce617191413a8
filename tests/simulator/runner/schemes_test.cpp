#include "simulator/audit/trial_runs.hpp"
#include "simulator/runner/expectations.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"
#include "tests/support/sampling.hpp"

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
  if (sanitized) return;
  for (const auto& [kind, count] : seen) {
    CAPTURE(kind);
    CHECK(count > 3);
  }
}

TEST_CASE("The rate and the honest leak of each shipped scheme", "[simulator]") {
  struct Expected {
    std::string scheme;
    Sizes sizes;
    std::string rate;
    std::string honest_leak;
  };
  const std::vector<Expected> table = {
      {.scheme = "paper", .sizes = {2, 2, 2}, .rate = "1/4", .honest_leak = "0"},
      {.scheme = "fixed-chunks", .sizes = {2, 2, 2}, .rate = "1/4", .honest_leak = "0"},
      {.scheme = "one-pair", .sizes = {2, 2, 2}, .rate = "1/4", .honest_leak = "0"},
      {.scheme = "gated-3", .sizes = {2, 2, 2}, .rate = "1/5", .honest_leak = "0"},
      {.scheme = "two-gates", .sizes = {3, 3, 3, 3}, .rate = "1/8", .honest_leak = "0"},
      {.scheme = "additive-keys", .sizes = {2, 2, 2}, .rate = "1/6", .honest_leak = "1"},
      {.scheme = "central", .sizes = {2, 2, 2}, .rate = "1/3", .honest_leak = "0"},
      {.scheme = "central", .sizes = {5, 5, 5}, .rate = "1/6", .honest_leak = "0"},
      {.scheme = "central-gated", .sizes = {3, 3, 3}, .rate = "1/5", .honest_leak = "0"}};
  for (const auto& expected : table) {
    const auto scenario =
        scenario_of(expected.sizes,
                    fmt::format("scheme: {}\nusers: {{u: {}}}\nsteps: {{retrieve: u, repeat: 20}}",
                                expected.scheme, policy_differing_in(expected.sizes.size(), 1)));
    const auto step = run_of(scenario).steps.at(0);
    CAPTURE(expected.scheme, expected.sizes);
    CHECK(step.outcome() == Outcome::retrieved);
    CHECK(step.rate.text() == expected.rate);
    CHECK(Fraction(step.leaked_bytes, scenario.message_bytes).text() == expected.honest_leak);
  }
}

TEST_CASE("The rates of paper, hardened, and gated at each collusion", "[simulator]") {
  struct Rates {
    Sizes sizes;
    std::string paper;
    std::string hardened;
    /// At a collusion of 1, 2 and so on.
    std::vector<std::string> gated;
  };
  const std::vector<Rates> table = {
      {.sizes = {2, 2}, .paper = "1/4", .hardened = "1/4", .gated = {"1/3"}},
      {.sizes = {2, 2, 2}, .paper = "1/4", .hardened = "1/6", .gated = {"1/5", "1/7"}},
      {.sizes = {3, 3, 3, 3},
       .paper = "1/6",
       .hardened = "1/12",
       .gated = {"1/10", "1/28", "1/40"}},
      {.sizes = {2, 3, 5}, .paper = "3/20", .hardened = "1/10", .gated = {"1/6", "1/9"}},
      {.sizes = {2, 100, 3}, .paper = "1/70", .hardened = "1/105", .gated = {"1/6", "1/9"}},
      {.sizes = {2, 3, 100}, .paper = "1/70", .hardened = "1/105", .gated = {"1/6", "1/9"}}};
  for (const auto& expected : table) {
    CAPTURE(expected.sizes);
    const auto rate = [&](const std::string& scheme) {
      const auto run = run_of(scenario_of(expected.sizes, "steps: {crowd: 5}\nscheme: " + scheme));
      CHECK(run.passed());
      return run.steps.at(0).rate.text();
    };
    CHECK(rate("paper") == expected.paper);
    CHECK(rate("hardened") == expected.hardened);
    std::vector<std::string> gated_rates;
    for (std::size_t t = 1; t < expected.sizes.size(); ++t) {
      gated_rates.push_back(rate(fmt::format("gated\ncollusion: {}", t)));
    }
    CHECK(gated_rates == expected.gated);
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
    if (!why_pointless(flaws[0], flaws, scenario.scheme)) scenario.code = code_with(flaws);
    auto& step = std::get<Retrieve>(scenario.steps[0].action);
    const auto server = as<ServerId>(any_number(0, sizes.size() - 1));
    step.repeats = 3;
    for (const auto attack : each<Attack>(keywords(Attack{}).size())) {
      if (why_pointless(attack, scenario.scheme, server)) continue;
      step.conduct = RunsAttack{attack, server};
      step.target = picks_a_server(attack)
                        ? std::nullopt
                        : std::optional(shape.with({}, server, as<Value>(shape.size(server) - 1)));
      step.accomplice = attack == Attack::pool ? std::optional(UserId{1}) : std::nullopt;
      const auto run = run_of(scenario);
      RC_ASSERT(run.steps.size() == 1U);
      RC_ASSERT(faults_in(scenario, run.steps[0]).empty());
      if (attack == Attack::unknown_type) {
        RC_ASSERT(run.steps[0].servers[raw(server)].refusal == Refusal::unknown_type);
      }
    }
  }));
}

}  // namespace
}  // namespace dapac
