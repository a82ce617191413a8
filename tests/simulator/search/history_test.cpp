// Whatever the audit proves must hold in random histories.
#include "simulator/audit/scheme_audit.hpp"
#include "simulator/audit/trial_runs.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"
#include "tests/support/sampling.hpp"

namespace dapac {
namespace {

Scenario searched_system(const Scheme& scheme, const std::vector<Flaw>& flaws = {}) {
  auto system = one_retrieval(numbered_attributes(scheme.shape().sizes()), scheme, 8);
  system.flaws = flaws;
  system.code = code_with(flaws);
  return system;
}

TEST_CASE("Changes and revocations leak under split-retrievals, and not without",
          "[simulator][long]") {
  const auto shipped = [](const std::string& name) {
    return scenario_of({2, 2, 2}, "steps: {crowd: 1}\nscheme: " + name).scheme;
  };
  for (const auto& scheme :
       {shipped("gated-3"), shipped("central-gated"), paper({2, 3}), naive({2, 2, 2}),
        gated({2, 3}), hardened({2, 2, 2}), gated({2, 2, 2, 2}), gated({2, 2, 2}, 2)}) {
    CAPTURE(scheme.name(), scheme.shape().sizes());
    const auto verdict = [&](const std::vector<Flaw>& flaws) {
      return audit_scheme(searched_system(scheme, flaws), {{{ServerId{0}}}}, {2000})
          .verdict.secrecy;
    };
    CHECK(verdict({}) == SecrecyVerdict::proved);
    CHECK(verdict({Flaw::split_retrievals}) == SecrecyVerdict::attack);
  }
}

TEST_CASE("The search finds a leak in just those written schemes that the proof says leak",
          "[simulator][long]") {
  std::map<bool, std::size_t> seen;
  CHECK(rc::check([&] {
    const auto system = searched_system(any_written_scheme(any_sizes(2, 4, 2)));
    const bool leaks =
        LeakSpace::of_cheaters(system.scheme, Loophole::none).totals().nearest.has_value();
    const auto found = audit_scheme(system, {{{ServerId{0}}}}, {leaks ? 5000 : 200, any_seed()});
    RC_ASSERT(found.faults.empty());
    RC_ASSERT(found.search.leaking.has_value() == leaks);
    ++seen[leaks];
  }));
  if (sanitized) return;
  CHECK(std::min(seen[false], seen[true]) > 20);
}

TEST_CASE("The search notices actors that are unlike the servers that it plays",
          "[simulator][long]") {
  const World world(gated({2, 2, 2}));
  CHECK_FALSE(
      search(searched_system(world.scheme), world.deployment, Scale::small, 1000, {}).fault);
  for (const auto flaw : {Flaw::no_replay_check, Flaw::no_revocation, Flaw::split_retrievals}) {
    const auto found =
        search(searched_system(world.scheme, {flaw}), world.deployment, Scale::small, 10'000, {});
    CHECK(mentions({found.fault.value_or("")}, "the actor of server"));
  }
}

}  // namespace
}  // namespace dapac
