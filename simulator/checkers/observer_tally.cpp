#include "simulator/checkers/observer_tally.hpp"
#include <set>

namespace dapac {

namespace {

constexpr std::size_t most_surest = 3;
/// Once a leak is established, a channel needs less to be named as one of its sources.
constexpr double channel_p_value = 1e-3;

}  // namespace

ObserverTally::ObserverTally(const Scenario& scenario, const Observer& observer,
                             const Population* known_population, bool picks_users)
    : scenario_(scenario),
      known_(scenario.scheme.known_to(set_of(observer.watches))),
      baseline_(known_population, shape_, known_),
      of_all_{{scenario.population.get(), shape_, known_, picks_users}},
      by_channel_(keywords(LeakChannel{}).size(), of_all_) {
  for (const auto& name : names_of(scenario.attributes, shape_.all() - known_)) {
    users_.attributes.emplace_back(name, Hits{});
  }
}

void ObserverTally::count(const FinalGuess& one) {
  const auto blind = baseline_.about(one.truth);
  const auto add = [](Hits& hits, bool is_right, bool blind_is_right) {
    hits.correct += is_right ? 1 : 0;
    hits.baseline += blind_is_right ? 1 : 0;
  };
  ++users_.scored;
  add(users_.whole, one.guess.policy == one.truth, blind.policy == one.truth);
  auto hits = users_.attributes.begin();
  for (const auto attribute : members(shape_.all() - known_)) {
    const auto is_right = [&](Policy values) {
      return shape_.value(values, attribute) == shape_.value(one.truth, attribute);
    };
    add(hits++->second, is_right(one.guess.values), is_right(blind.values));
  }
  for (std::size_t channel = 0; channel < had_evidence_.size(); ++channel) {
    if (one.guess.by_channel.at(channel)) had_evidence_.at(channel) = true;
  }
  // A guess that is more likely wrong than right was right by luck.
  if (one.guess.policy != one.truth || blind.policy == one.truth || one.guess.probability <= 0.5) {
    return;
  }
  const auto order = [](const FinalGuess& its) {
    return std::tuple(-std::round(100 * its.guess.probability), its.user.size(), its.user);
  };
  surest_.insert(std::ranges::upper_bound(surest_, order(one), {}, order), one);
  if (surest_.size() > most_surest) surest_.pop_back();
}

Trial ObserverTally::trial_of(const FinalGuess& one, LeakChannel channel) const {
  const auto policy =
      one.guess.by_channel.at(raw(channel)).value_or(baseline_.about(one.truth).policy);
  return {one.truth, policy, policy};
}

void ObserverTally::add_drawn(const FinalGuess& one) {
  count(one);
  of_all_.drawn.add({one.truth, one.guess.policy, one.guess.values});
  for (const auto channel : each<LeakChannel>(by_channel_.size())) {
    by_channel_[raw(channel)].drawn.add(trial_of(one, channel));
  }
}

void ObserverTally::add_named(const FinalGuess& one, bool can_be_shuffled) {
  count(one);
  if (!can_be_shuffled) return;
  of_all_.named.push_back({one.truth, one.guess.policy, one.guess.values});
  for (const auto channel : each<LeakChannel>(by_channel_.size())) {
    by_channel_[raw(channel)].named.push_back(trial_of(one, channel));
  }
}

std::vector<LeakChannel> ObserverTally::telling_channels() const {
  std::vector<LeakChannel> with_evidence;
  std::vector<LeakChannel> telling;
  for (const auto channel : each<LeakChannel>(by_channel_.size())) {
    if (!had_evidence_.at(raw(channel))) continue;
    with_evidence.push_back(channel);
    const auto& [drawn, named] = by_channel_[raw(channel)];
    if (std::min(drawn.p_value(), shuffled_users_p_value(named, shape_, known_)) <
        channel_p_value) {
      telling.push_back(channel);
    }
  }
  return telling.empty() ? with_evidence : telling;
}

std::uint64_t ObserverTally::count_movable() const {
  std::map<Policy, std::set<Policy>> policies_by_class;
  for (const auto& trial : of_all_.named) {
    policies_by_class[shape_.first_like(trial.truth, known_)].insert(trial.truth);
  }
  return static_cast<std::uint64_t>(std::ranges::count_if(of_all_.named, [&](const Trial& trial) {
    return policies_by_class[shape_.first_like(trial.truth, known_)].size() > 1;
  }));
}

ObserverFindings ObserverTally::findings() const {
  ObserverFindings found{{of_all_.drawn.whole()},
                         shuffled_users_p_value(of_all_.named, shape_, known_)};
  auto& result = found.result;
  result.verdict = result.guesses + count_movable() < enough_guesses
                       ? ObserverVerdict::too_few_samples
                       : ObserverVerdict::none_found;
  if (of_all_.drawn.p_value() < leak_p_value) result.verdict = ObserverVerdict::leak;
  result.users = users_;
  if (result.verdict != ObserverVerdict::leak && found.named_p_value >= leak_p_value) return found;
  result.leaks_through = telling_channels();
  result.surest = transformed(surest_, [&](const FinalGuess& one) {
    return one.user + " " + policy_text(scenario_.attributes, one.truth);
  });
  return found;
}

}  // namespace dapac
