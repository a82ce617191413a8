#include "tests/support/runs.hpp"

namespace dapac {
namespace {

const std::string steer_for_nothing =
    "scheme: hardened\nsteps: {retrieve: m, attack: steer, target: [1, 1, 2], expect: {stolen: "
    "0}}\n";
const std::string one_honest_user = "steps: {retrieve: m}\n";
const std::string two_colluding = "observers: {eve: {watches: [a1, a2]}}\n";

std::string outage_of_a3(const std::string& kind, const std::string& at) {
  return "network: {retries: 1, outages: {server: a3, kind: " + kind + ", at: " + at +
         ", for: 1h}}";
}

Scenario with_user(const std::string& text) {
  return scenario_of({2, 2, 2}, "users: {m: [1, 1, 1]}\n" + text);
}

TEST_CASE("A check that tested nothing passes with a warning, and fails if strict", "[simulator]") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {steer_for_nothing + "network: {loss: 100%}", "Step 1: the attack was not tested"},
      {steer_for_nothing + outage_of_a3("crash", "0"), "silent: a3."},
      {"steps: {retrieve: m, expect: {silent: a3, leaked_bytes: 0}}\n" +
           outage_of_a3("partition", "0"),
       "Step 1: secrecy was not tested"},
      {"steps: {retrieve: m, attack: steer, target: [1, 2, 2]}", "only honest queries"},
      {"steps: {crowd: 5, expect: {stolen: 0}}", "does not try to steal"},
      {"flaws: reused-pads\nsteps: {retrieve: m, repeat: 60, expect: {stolen: 1}}",
       "the expected theft is 120 bytes, yet 720 bytes leaked"},
      {one_honest_user + two_colluding, "users whose hidden values vary"},
      {"steps: {crowd: 15}\n" + two_colluding, "got 15 of 15 guesses right"},
      {one_honest_user + outage_of_a3("crash", "1h"), "the crash of a3 at 1 h met no frame"},
      {one_honest_user + "network: {loss: 1e-9}", "no frame was lost"},
      {one_honest_user + "network: {duplicate: 1e-9}", "no frame came twice"},
      {one_honest_user + "flaws: no-type-check", "no-type-check: it had no effect"},
      {one_honest_user + "flaws: no-permutation", "no observer watched"}};
  for (const auto& [text, words] : cases) {
    const auto scenario = with_user(text);
    const auto run = run_of(scenario);
    CAPTURE(text, run.warnings);
    CHECK(run.passed());
    CHECK(run.warnings.size() == 1);
    CHECK(mentions(run.warnings, words));
    CHECK_FALSE(run_scenario(scenario, {.seed = Seed{1}, .strict = Strictness::alone}).passed());
  }
}

TEST_CASE("A check that tested something has no warning", "[simulator]") {
  for (const auto& text : std::vector<std::string>{
           steer_for_nothing, steer_for_nothing + "network: {loss: 50%, retries: 100}",
           "steps: {retrieve: m, expect: {silent: a3}}\n" + outage_of_a3("crash", "0"),
           "flaws: reused-pads\nsteps: {retrieve: m, repeat: 60, expect: {stolen_bytes: 720}}",
           "steps: {crowd: 15}\nobservers: {eve: {watches: a1, expect: too-few-samples}}"}) {
    CAPTURE(text);
    CHECK(run_scenario(with_user(text), {.seed = Seed{1}, .strict = Strictness::alone}).passed());
  }
}

}  // namespace
}  // namespace dapac
