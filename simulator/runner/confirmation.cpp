#include "simulator/runner/confirmation.hpp"

namespace dapac {

namespace {

/// Weaker evidence than this counts as gone.
constexpr double gone_p_value = 1e-3;

/// The steps keep their users, and each user the values that the observer's servers verify.
Scenario with_shuffled_users(Scenario scenario, std::size_t observer, Seed seed) {
  scenario.observers = {scenario.observers[observer]};
  const auto known = scenario.scheme.known_to(set_of(scenario.observers.front().watches));
  Random random(seeded_key(seed, "shuffled users", observer));
  std::map<Policy, std::vector<Policy*>> classes;
  for (const auto user : scenario.users_to_shuffle()) {
    auto& policy = scenario.users[raw(user)].policy;
    auto& its_class = classes[scenario.scheme.shape().first_like(policy, known)];
    its_class.push_back(&policy);
    std::swap(policy, *its_class[random.below(its_class.size())]);
  }
  return scenario;
}

}  // namespace

ObserverResult confirmed(ObserverFindings found, const Scenario& scenario, std::size_t observer,
                         Seed seed, const ObserverRun& run) {
  auto& result = found.result;
  if (result.verdict == ObserverVerdict::leak || found.named_p_value >= leak_p_value) return result;
  const auto again = run(with_shuffled_users(scenario, observer, seed));
  if (again && again->named_p_value < leak_p_value) {
    result.verdict = ObserverVerdict::leak;
    result.shuffled = Shuffled::stayed;
    result.leaks_through = again->result.leaks_through;
    return result;
  }
  result.shuffled =
      again && again->named_p_value >= gone_p_value ? Shuffled::went : Shuffled::undecided;
  if (result.shuffled == Shuffled::undecided) result.verdict = ObserverVerdict::too_few_samples;
  result.leaks_through.clear();
  result.surest.clear();
  return result;
}

}  // namespace dapac
