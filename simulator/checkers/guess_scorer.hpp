#pragma once

#include <unordered_map>

#include "actors/events/events.hpp"
#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// Scores observers' guesses. Only a crowd's count, since only its attributes are random.
class GuessScorer {
 public:
  explicit GuessScorer(const Scenario& scenario);

  void admit_crowd_user(const Wallet& wallet);
  Marking score(const event::Guessed& guessed);
  void end_step();

  [[nodiscard]] const std::vector<Score>& scores() const { return scores_; }

 private:
  bool users_come_back_;
  std::vector<Score> scores_;
  /// The crowd's true attributes, kept only while there are observers to score.
  std::unordered_map<Holder, Policy> crowd_;
  /// Whether each latest guess was right, kept only where users may come back.
  std::map<std::pair<ObserverId, Holder>, bool> latest_guesses_;
};

}  // namespace dapac
