#include "tests/support/runs.hpp"

namespace dapac {
namespace {

RunResult run_with_m(const std::string& text) {
  return run_of(scenario_of({2, 2, 2}, "users: {m: [1, 1, 1], t: [2, 2, 2]}\n" + text));
}

TEST_CASE("A comparison excuses a failure or a leak only if it bounds it", "[simulator]") {
  const std::string leak = "flaws: no-pads\nsteps: {retrieve: m, repeat: 60, expect: {";
  const std::string loss = "network: {loss: 10%, retries: 0}\nsteps: {crowd: 100, expect: {";
  const std::string lie = "liars: {a1: {rows: {a2: 2}}}\nsteps: {crowd: 100, expect: {";
  const std::vector<std::pair<std::string, bool>> cases = {
      {leak + "leaked_bytes: '<= 1 KiB'", true},
      {leak + "leaked_bytes: '< 720'", false},
      {leak + "leaked_bytes: '> 0'", false},
      {leak + "leaked_bytes: ['> 0', '≤ 720 B']", true},
      {leak + "stolen: '<= 1'", false},
      {leak + "stolen_bytes: '<= 720'", true},
      {leak + "stolen: '>= 1'", false},
      {leak + "retries: '<= 5'", false},
      {loss + "outcomes: {retrieved: '>= 30%'}", true},
      {loss + "outcomes: {retrieved: '>= 99%'}", false},
      {loss + "outcomes: {retrieved: '>= 0'}", false},
      {loss + "outcomes: {retrieved: '<= 99'}", false},
      {loss + "outcomes: {timed-out: '< 70'}", true},
      {loss + "outcomes: {timed-out: '>= 1'}", false},
      {loss + "outcomes: {rejected: '<= 70%'}", false},
      {lie + "outcomes: {retrieved: '>= 1%'}", false},
      {lie + "outcomes: {corrupted: '<= 70%'}", true},
      {lie + "outcomes: {corrupted: '>= 1'}", false},
      {"steps: {crowd: 2, expect: {elapsed_us: 20ms, rate: '> 20%', outcomes: {retrieved: 100%}",
       true},
      {"steps: {crowd: 2, expect: {elapsed_us: '< 20 ms'", false}};
  for (const auto& [text, passes] : cases) {
    CAPTURE(text);
    CHECK(run_with_m(text + "}}").passed() == passes);
  }
}

TEST_CASE("A former message stays a user's own only if it was retrieved by right", "[simulator]") {
  const std::string cheating =
      "{change: m, to: {a1: 2}}, {retrieve: m, attack: best, target: [1, 1, 1], repeat: 3}]";
  CHECK(run_with_m("steps: [" + cheating).steps.back().leaked_bytes == 120);
  CHECK(run_with_m("steps: [{retrieve: m}, " + cheating).steps.back().leaked_bytes == 0);
}

TEST_CASE("A revocation outlasts a crash, and a change can undo it", "[simulator]") {
  const auto run = run_with_m(R"(
scheme: gated
network: {outages: {server: a2, kind: crash, at: 0, for: 15ms}}
steps:
- {revoke: m, server: a2}
- {retrieve: m, expect: {rejections: {a2: revoked}}}
- {retrieve: t}
- {change: m, to: {a2: 2}}
- {retrieve: m, attack: foreign-policy, target: [1, 1, 1], expect: {rejections: {a2: revoked}}}
- {retrieve: m, queries: {a2: {type: {a2: 1, a3: 1}}}, expect: {rejections: {a2: revoked}}}
- {change: m, to: {a2: 1}}
- {retrieve: {a1: 1}, expect: {outcomes: {retrieved: 1}}}
- {revoke: t}
- {retrieve: '*', expect: {outcomes: {retrieved: 1, rejected: 1}, leaked_bytes: 0}})");
  CHECK(run.failures.empty());
  CHECK(run.steps[1].retries == 1);
}

TEST_CASE("Every server refuses a revoked public attribute", "[simulator]") {
  CHECK(run_with_m("scheme: central\nsteps: [{revoke: m, server: a3}, {retrieve: m, expect: "
                   "{rejections: {a1: revoked, a2: revoked, a3: revoked}}}]")
            .passed());
}

TEST_CASE("A user revoked at any one server gets all under paper, and nothing under gated",
          "[simulator]") {
  for (const auto* server : {"a1", "a2", "a3"}) {
    const auto steps = fmt::format(
        "steps: [{{revoke: m, server: {}}}, {{retrieve: m, attack: best, repeat: 3}}]", server);
    CHECK(run_with_m(steps).steps.back().stolen == Fraction(1, 1));
    CHECK(run_with_m(steps + "\nscheme: gated").steps.back().leaked_bytes == 0);
  }
}

TEST_CASE("Without revocation, every mix of old and new credentials works", "[simulator]") {
  const std::string flawed = "scheme: gated\nflaws: no-revocation\nsteps: ";
  CHECK(run_with_m(flawed + "[{change: m, to: [2, 2, 1]}, {retrieve: m, attack: best, repeat: 5}]")
            .steps.back()
            .stolen_bytes == 360);
  CHECK(mentions(run_with_m(flawed + "[{revoke: m}, {retrieve: m}]").failures,
                 "120 bytes of other messages leaked"));
}

TEST_CASE("A step for many counts each pool once", "[simulator]") {
  const auto run = run_with_m(
      "steps: [{retrieve: '*', attack: best, repeat: 2}, {retrieve: m, attack: pool, with: t, "
      "target: [1, 2, 2]}, {retrieve: [t, m]}]");
  CHECK(run.steps[0].leaked_bytes == 2 * 80);
  CHECK(run.steps[2].leaked_bytes == run.steps[1].leaked_bytes);
  CHECK(run.steps[2].stolen_bytes == run.steps[1].stolen_bytes);
}

TEST_CASE("A change closes the holder's numbers at every server, also through a crash",
          "[simulator]") {
  const auto run = [](const std::string& move, const std::string& flaws) {
    return run_with_m(R"(
scheme: gated-3
network: {outages: {server: a3, kind: crash, at: 15ms, for: 30ms}}
steps:
- {retrieve: m, sequence: 5, queries: {a1: {type: {a1: 1, a2: 1}, coefficients: '01'},
                                       a2: {type: {a1: 1, a2: 1}, coefficients: '00'}}}
- )" + move + R"(
- {retrieve: m, sequence: 5, queries: {a3: honest}}
- {retrieve: m, sequence: 4, queries: {a3: honest}}
- {retrieve: m, queries: {a3: honest}}
flaws: )" + flaws);
  };
  for (const auto* move : {"{change: m, to: [2, 2, 2]}", "{revoke: m, server: a1}"}) {
    const auto sound = run(move, "[]");
    CHECK(sound.passed());
    CHECK(sound.steps[2].retries > 0);
    CHECK(sound.steps[2].servers[2].refusal == Refusal::retrieval_reused);
    CHECK(sound.steps[3].servers[2].refusal == Refusal::retrieval_reused);
    CHECK(sound.steps[4].servers[2].answers == 1);
  }
  CHECK(run("{change: m, to: [2, 2, 2]}", "split-retrievals").steps[2].stolen == Fraction(1, 1));
}

TEST_CASE("What a user learned while it had the right is no leak, and the rest is", "[simulator]") {
  const std::string start = R"(
network: {retries: 0, outages: [{server: a3, kind: partition, at: 0, for: 15ms}]}
steps:
- {retrieve: m, expect: {outcome: timed-out}}
- {change: m, to: {a1: 2}}
- retrieve: m
)";
  const auto honest = run_with_m(start + "- {revoke: m}\n- {change: m, to: [2, 2, 1]}");
  CHECK(honest.passed());
  for (const auto& step : honest.steps) CHECK(step.leaked_bytes + step.stolen_bytes == 0);

  const auto cheating =
      run_with_m(start + "- {retrieve: m, attack: best, target: [1, 1, 1], repeat: 3}");
  CHECK(cheating.steps.back().stolen == Fraction(2, 3));
  CHECK(cheating.failures ==
        std::vector<std::string>{"Step 4: 80 bytes of other messages leaked, and no `expect` names "
                                 "leaked_bytes or stolen."});
}

TEST_CASE("A rightful XOR of chunks stays rightful, and makes no theft count twice",
          "[simulator]") {
  const auto run = run_with_m(R"(
scheme: {groups: [{servers: [a1, a2], serve: w1 + w2}, {servers: [a2, a3], serve: w2}]}
steps:
- {retrieve: m, queries: {a1: honest, a2: honest}}
- {change: m, to: {a1: 2}}
- {retrieve: m, attack: steer, target: [1, 1, 1], expect: {leaked_bytes: 60, stolen_bytes: 60}})");
  CHECK(run.failures.empty());
  CHECK(run.steps[1].leaked_sums.empty());
}

}  // namespace
}  // namespace dapac
