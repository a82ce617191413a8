#include "simulator/checkers/guess_scorer.hpp"

namespace dapac {

GuessScorer::GuessScorer(const Scenario& scenario)
    : users_come_back_(scenario.on_detect == OnDetect::retry ||
                       std::ranges::any_of(scenario.steps, [](const Step& step) {
                         return step.is_crowd() && step.repeats() > 1;
                       })) {
  for (const auto& observer : scenario.observers) {
    scores_.push_back({0, 0, observer.chance});
  }
}

void GuessScorer::admit_crowd_user(const Wallet& wallet) {
  if (!scores_.empty()) crowd_.emplace(wallet.holder, wallet.policy);
}

Marking GuessScorer::score(const event::Guessed& guessed) {
  const auto truth = crowd_.find(guessed.retrieval.holder);
  if (truth == crowd_.end()) return {};
  const bool correct = truth->second == guessed.guess.policy;
  std::optional<bool> was_correct;
  // A user who comes back counts once, so each guess replaces the one before.
  if (users_come_back_) {
    const auto [latest, is_first] =
        latest_guesses_.try_emplace({guessed.observer, truth->first}, correct);
    if (!is_first) was_correct = std::exchange(latest->second, correct);
  }
  scores_[raw(guessed.observer)].add(correct, was_correct);
  return {correct, was_correct};
}

void GuessScorer::end_step() {
  crowd_.clear();
  latest_guesses_.clear();
}

}  // namespace dapac
