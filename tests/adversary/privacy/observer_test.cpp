#include "adversary/privacy/measures/privacy.hpp"
#include "adversary/privacy/measures/privacy_probe.hpp"
#include "tests/support/runs.hpp"
#include "tests/support/sampling.hpp"

namespace dapac {
namespace {

/// One observer for each server.
Scenario watched(const Sizes& sizes, const std::string& settings, int crowd = 4000) {
  auto text = fmt::format("{}\nsteps: [{{crowd: {}}}]\nobservers:\n", settings, crowd);
  for (std::size_t server = 1; server <= sizes.size(); ++server) {
    text += fmt::format("  eve{0}: {{watches: a{0}}}\n", server);
  }
  return scenario_of(sizes, text);
}

void check_near_the_best(const Scenario& scenario) {
  std::vector<Coalition> coalitions;
  coalitions.reserve(scenario.observers.size());
  for (const auto& observer : scenario.observers) coalitions.push_back(observer.watches);
  const auto exact = PrivacyProbe(scenario.scheme, scenario.code.client).measure(coalitions);
  const auto scores = run_of(scenario).observers;
  for (std::size_t at = 0; at < exact.size(); ++at) {
    CAPTURE(at);
    CHECK(scores.at(at).guesses == 4000);
    CHECK(scores.at(at).accuracy() == Approx(exact[at].best_guess).margin(0.03));
    CHECK(scores.at(at).verdict() ==
          (exact[at].bits > 1e-9 ? ObserverVerdict::leak : ObserverVerdict::none_found));
  }
}

TEST_CASE("The observer comes within 3 points of the best possible guess", "[adversary][long]") {
  for (const Sizes& sizes : sampled<Sizes>({{2, 2, 2}, {2, 3, 2}, {3, 3, 3}, {2, 2, 2, 2}}, 4)) {
    for (const std::string flaws :
         {"", "shared-permutation", "no-permutation", "biased-coefficients"}) {
      CAPTURE(sizes, flaws);
      check_near_the_best(watched(sizes, "flaws: [" + flaws + "]"));
    }
  }
  check_near_the_best(watched({2, 2, 2}, "flaws: [biased-coefficients, shared-permutation]"));
  check_near_the_best(watched({2, 2, 2}, "scheme: hardened\nflaws: [biased-coefficients]"));
  check_near_the_best(watched({2, 2, 2}, "scheme: naive\nflaws: [biased-coefficients]"));
}

TEST_CASE("The observer catches leaks that are on no list", "[adversary][long]") {
  for (const Client& client : {Client(rows_in_table_order), Client(rows_of_even_weight)}) {
    auto scenario = watched({2, 2, 2}, "");
    scenario.code.client = client;
    check_near_the_best(scenario);
    const auto run = run_of(scenario);
    CHECK(run.steps.at(0).outcome() == Outcome::retrieved);
    CHECK(mentions(run.failures, "Observer eve3: expected no leak, actual leak"));
  }
}

TEST_CASE("Two colluding servers guess right every time", "[adversary]") {
  for (const Sizes& sizes : sampled<Sizes>({{2, 2, 2}, {2, 3, 5}, {3, 2, 3, 2}}, 3)) {
    for (const std::string settings : {"", "scheme: hardened", "flaws: biased-coefficients",
                                       "network: {loss: 10%, duplicate: 30%}"}) {
      const auto run = run_of(scenario_of(
          sizes, settings + "\nsteps: [{crowd: 300}]\nobservers: {eve: {watches: [a2, a3]}}"));
      CHECK(run.observers[0].guesses == 300);
      CHECK(run.observers[0].correct == 300);
    }
  }
}

TEST_CASE("Ten users are too few, and named users are not scored", "[adversary]") {
  CHECK(run_of(watched({2, 2, 2}, "", 10)).observers[0].verdict() ==
        ObserverVerdict::too_few_samples);
  const auto scenario = scenario_of({2, 2, 2}, R"(
users: {m: [1, 1, 2]}
observers: {eve: {watches: [a1, a2]}}
steps: [{retrieve: m}, {retrieve: m, attack: unknown-type}, {retrieve: m, attack: wrong-length}, {retrieve: m, attack: bad-chunk}])");
  CHECK(run_of(scenario).observers[0].guesses == 0);
  auto guesses = trace_of(scenario);
  std::erase_if(guesses, [](const Json& event) { return event["event"] != "guess"; });
  REQUIRE(guesses.size() == 4);
  CHECK(dump(guesses[0]["policy"]) == R"(["1","1","2"])");
  CHECK(guesses[0]["probability"].get<double>() > 0.99);
}

TEST_CASE("The observer and the audit agree under schemes from files", "[adversary][long]") {
  for (const std::string scheme : {"gated", "central", "central-gated"}) {
    for (const std::string flaws : {"", "biased-coefficients"}) {
      CAPTURE(scheme, flaws);
      check_near_the_best(
          watched({2, 2, 2}, fmt::format("scheme: {}\nflaws: [{}]", scheme, flaws)));
    }
  }
  CHECK(run_of(watched({2, 3, 5}, "scheme: central", 10)).observers[0].chance == Fraction(1, 3));
}

}  // namespace
}  // namespace dapac
