#include "simulator/checkers/guess_scorer.hpp"

namespace dapac {

GuessScorer::GuessScorer(const Scenario& scenario, std::set<ObserverId> outside)
    : scenario_(scenario), outside_(std::move(outside)) {
  if (scenario.observers.empty()) return;
  cheaters_ = scenario.cheaters();
  const auto population = scenario.known_population();
  for (const auto& observer : scenario.observers) {
    tallies_.emplace_back(scenario, observer, population.get(),
                          outside_.contains(as<ObserverId>(tallies_.size())));
  }
}

void GuessScorer::admit(const Wallet& wallet, const std::string& name, std::optional<UserId> id) {
  if (tallies_.empty() || (id && cheaters_.contains(*id))) return;
  auto& user = users_[wallet.holder] = {name, wallet.policy, id, {}};
  user.guesses.resize(tallies_.size());
  if (!id) crowd_.push_back(wallet.holder);
}

void GuessScorer::restate(const Wallet& wallet) {
  if (const auto user = users_.find(wallet.holder); user != users_.end()) {
    user->second.policy = wallet.policy;
  }
}

void GuessScorer::note(const event::Started& started) {
  if (outside_.empty()) return;
  if (const auto user = users_.find(started.retrieval.holder); user != users_.end()) {
    user->second.retrieved_as = started.policy;
  }
}

Marking GuessScorer::score(const event::Guessed& guessed) {
  const auto found = users_.find(guessed.retrieval.holder);
  if (found == users_.end()) return {};
  auto& user = found->second;
  const auto truth = outside_.contains(guessed.observer) ? user.retrieved_as : user.policy;
  Marking marking{guessed.guess.policy == truth, !user.id, {}, user.name};
  const auto earlier =
      std::exchange(user.guesses[raw(guessed.observer)], std::pair(truth, guessed.guess));
  if (earlier && !user.id) marking.was_correct = earlier->second.policy == user.policy;
  return marking;
}

void GuessScorer::end_step() {
  if (outside_.empty()) tally_crowd();
}

void GuessScorer::tally_crowd() {
  for (const auto holder : std::exchange(crowd_, {})) {
    const auto user = std::move(users_.extract(holder).mapped());
    for (std::size_t at = 0; at < tallies_.size(); ++at) {
      if (const auto& last = user.guesses[at]) {
        tallies_[at].add_drawn({user.name, last->first, last->second});
      }
    }
  }
}

std::vector<ObserverFindings> GuessScorer::findings() const {
  if (tallies_.empty()) return {};
  std::map<UserId, const User*> named;
  for (const auto& [holder, user] : users_) {
    if (user.id) named[*user.id] = &user;
  }
  const auto shuffled = scenario_.users_to_shuffle();
  std::vector<ObserverFindings> all;
  for (auto tally : tallies_) {
    for (const auto& [id, user] : named) {
      if (const auto& last = user->guesses[all.size()]) {
        tally.add_named({user->name, last->first, last->second}, shuffled.contains(id));
      }
    }
    all.push_back(tally.findings());
  }
  return all;
}

}  // namespace dapac
