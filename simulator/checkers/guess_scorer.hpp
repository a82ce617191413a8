#pragma once

#include "actors/events/events.hpp"
#include "simulator/checkers/observer_tally.hpp"

namespace dapac {

/// Marks observers' guesses. Each honest user counts once, with the last guess about it.
class GuessScorer {
 public:
  explicit GuessScorer(const Scenario& scenario);

  /// A user of a crowd has no id.
  void admit(const Wallet& wallet, const std::string& name, std::optional<UserId> id);
  void restate(const Wallet& wallet);
  Marking score(const event::Guessed& guessed);
  void end_step();
  [[nodiscard]] std::vector<ObserverFindings> findings() const;

 private:
  struct User {
    std::string name;
    Policy policy{};
    std::optional<UserId> id;
    /// For each observer, its latest guess and the user's policy at that time.
    std::vector<std::optional<std::pair<Policy, Guess>>> guesses;
  };

  const Scenario& scenario_;
  std::set<UserId> cheaters_;
  std::vector<ObserverTally> tallies_;
  /// The honest ones, kept only if there are observers. A crowd's leave at the end of their step.
  std::unordered_map<Holder, User> users_;
  std::vector<Holder> crowd_;
};

}  // namespace dapac
