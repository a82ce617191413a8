// Whatever the audit proves must hold in runs in which attributes change.
#include "analysis/scheme_audit.hpp"
#include "analysis/trial_runs.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

Step random_move(const Shape& shape, Random& random, Policy& policy) {
  Step step;
  step.count = 0;
  const auto to = as<Policy>(random.below(shape.policy_count()));
  const auto some = as<ServerSet>(1 + random.below(raw(shape.all())));
  step.change = random.below(4) == 0 ? CredentialChange{policy, {}, some}
                                     : CredentialChange{to, shape.differing(policy, to) | some, {}};
  policy = step.change->to;
  return step;
}

/// Rows that servers accept, to some of them, under a number that keeps coming up.
Step random_queries(World& world, Policy policy, std::size_t number) {
  WrittenQueries queries{{}, as<Sequence>(number)};
  for (const auto server : members(world.scheme.asked())) {
    if (world.random.below(3) == 0) continue;
    Rows rows;
    for (const auto type : world.scheme.types_for(server, policy)) {
      rows.push_back(world.random_row(type));
    }
    queries.by_server[server] = rows;
  }
  if (queries.by_server.empty()) queries.by_server[members(world.scheme.asked())[0]] = HonestRows{};
  Step step;
  step.written = std::make_shared<const WrittenQueries>(queries);
  return step;
}

bool some_history_leaks(const Scheme& scheme, const std::vector<Flaw>& flaws, std::size_t count) {
  World world(scheme);
  auto& random = world.random;
  auto scenario = one_retrieval(numbered_attributes(scheme.shape().sizes()), scheme, 8);
  scenario.software = software_with(flaws);
  scenario.users = {{"u", Policy{0}}, {"v", Policy{1}}};
  for (std::size_t history = 0; history < count; ++history) {
    std::array policies{Policy{0}, Policy{1}};
    scenario.steps.clear();
    for (std::size_t at = 0; at < 12; ++at) {
      const std::size_t user = random.below(4) == 0 ? 1 : 0;
      const auto kind = random.below(8);
      auto step = kind < 3   ? random_move(scheme.shape(), random, policies[user])
                  : kind < 7 ? random_queries(world, policies[user], 1 + at / 4)
                             : Step();
      step.users = {as<UserId>(user)};
      if (kind == 6) step.accomplice = as<UserId>(1 - user);
      scenario.steps.push_back(step);
    }
    const auto run = run_of(scenario, history);
    REQUIRE(run.steps.size() == scenario.steps.size());
    for (const auto& step : run.steps) {
      REQUIRE(step.wrong_rows + step.wrong_decodings == 0);
      if (step.leaked_bytes + step.stolen_bytes > 0) return true;
    }
  }
  return false;
}

TEST_CASE("Changes and revocations leak under split-retrievals, and not without", "[analysis]") {
  const auto shipped = [](const std::string& name) {
    return scenario_of({2, 2, 2}, "steps: {crowd: 1}\nscheme: " + name).scheme;
  };
  for (const auto& scheme :
       {shipped("gated-3"), shipped("central-gated"), paper({2, 3}), naive({2, 2, 2}),
        gated({2, 3}), hardened({2, 2, 2}), gated({2, 2, 2, 2}), gated({2, 2, 2}, 2)}) {
    CAPTURE(scheme.name(), scheme.shape().sizes());
    CHECK_FALSE(some_history_leaks(scheme, {}, 150));
    CHECK(some_history_leaks(scheme, {Flaw::split_retrievals}, 1500));
  }
}

TEST_CASE("Changes and revocations leak under no written scheme that is proved", "[analysis]") {
  std::size_t proved = 0;
  CHECK(rc::check([&] {
    const auto scheme = any_written_scheme(any_sizes(2, 3, 2));
    const auto system = one_retrieval(numbered_attributes(scheme.shape().sizes()), scheme, 8);
    if (audit_scheme(system, {{ServerId{0}}}, {0}).verdict.secrecy != SecrecyVerdict::proved) {
      return;
    }
    ++proved;
    RC_ASSERT(!some_history_leaks(scheme, {}, 10));
  }));
  CHECK(proved > 20);
}

}  // namespace
}  // namespace dapac
