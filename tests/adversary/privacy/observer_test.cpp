#include "actors/observer_knowledge.hpp"
#include "adversary/privacy/measures/leak_tests.hpp"
#include "adversary/privacy/measures/privacy.hpp"
#include "adversary/privacy/measures/privacy_probe.hpp"
#include "adversary/privacy/observer/guesser.hpp"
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
    CHECK(scores.at(at).verdict ==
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

TEST_CASE("Ten users are too few, and `guesses` counts only crowds", "[adversary]") {
  CHECK(run_of(watched({2, 2, 2}, "", 10)).observers[0].verdict ==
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

TEST_CASE("A view is all that an observer uses", "[adversary]") {
  const auto scenario = scenario_of({2, 3, 2}, R"(
compute: {per_term: 50us}
network: {loss: 2%}
users: {u: [1, 1, 1]}
observers: {eve: {watches: a1}}
steps: [{crowd: 5, repeat: 30, think: 0}, {retrieve: u, repeat: 9}, {change: u, to: {a2: 2}}, {retrieve: u}])");
  std::vector<Sighting> view;
  std::vector<std::string> in_the_run;
  const auto note_guess = [&](std::string_view line) {
    const auto event = Json::parse(line);
    if (event["event"] != "guess") return;
    in_the_run.push_back(
        fmt::format("{} {:.4f}", dump(event["policy"]), event["probability"].get<double>()));
  };
  run_scenario(scenario,
               {.trace = TraceRequest{TraceLevel::summary, note_guess},
                .views = ViewRequest{[&](ObserverId, const Sighting& one) { view.push_back(one); },
                                     [](auto&&...) {}}});

  const World world(scenario.scheme);
  AnswerKeepers nobody(scenario.scheme, scenario.code);
  const SimulationSettings published{world.deployment,
                                     scenario.code,
                                     nobody,
                                     scenario.network,
                                     {},
                                     scenario.chunk_bytes(),
                                     {},
                                     Transport::sim,
                                     {},
                                     {},
                                     {}};
  Guesser guesser(observer_knowledge(published, {ServerId{0}}), seeded_key({}, "observer", 0));
  std::vector<std::string> from_the_view;
  for (const auto& sighting : view) {
    const auto guess = guesser.see(sighting);
    if (!guess) continue;
    from_the_view.push_back(fmt::format(
        "{} {:.4f}", dump(values_of(scenario.attributes, guess->policy)), guess->probability));
  }
  CHECK(from_the_view == in_the_run);
  CHECK(std::set(in_the_run.begin(), in_the_run.end()).size() > 50);
}

TEST_CASE("Guesses that ignore a shuffle seldom get a small p-value", "[adversary]") {
  const Shape shape({2, 2, 3});
  Random random(seeded_key({}, "test", 0));
  std::vector<Trial> trials;
  for (std::size_t user = 0; user < 60; ++user) {
    const auto policy = as<Policy>(user * user / 300);
    trials.push_back({policy, policy, policy});
  }
  const auto known = only(ServerId{0});
  CHECK(shuffled_users_p_value(trials, shape, known) < leak_p_value);
  int small = 0;
  for (int round = 0; round < 1000; ++round) {
    std::map<Policy, std::vector<Policy*>> classes;
    for (auto& trial : trials) {
      auto& its_class = classes[shape.first_like(trial.truth, known)];
      its_class.push_back(&trial.truth);
      std::swap(trial.truth, *its_class[random.below(its_class.size())]);
    }
    small += shuffled_users_p_value(trials, shape, known) < 0.05 ? 1 : 0;
  }
  CHECK(small <= 50);
}

}  // namespace
}  // namespace dapac
