#pragma once

#include "actors/events/events.hpp"
#include "simulator/checkers/observer_tally.hpp"

namespace dapac {

/// Marks observers' guesses. Each honest user counts once, with the last guess about it.
class GuessScorer {
 public:
  /// The `outside` observers guess only at the end of the run, and about whom they choose.
  GuessScorer(const Scenario& scenario, std::set<ObserverId> outside);

  /// A user of a crowd has no id.
  void admit(const Wallet& wallet, const std::string& name, std::optional<UserId> id);
  void restate(const Wallet& wallet);
  void note(const event::Started& started);
  Marking score(const event::Guessed& guessed);
  void end_step();
  void end_run() { tally_crowd(); }
  [[nodiscard]] std::vector<ObserverFindings> findings() const;

 private:
  struct User {
    std::string name;
    Policy policy{};
    std::optional<UserId> id;
    /// For each observer, its latest guess and the user's policy at that time.
    std::vector<std::optional<std::pair<Policy, Guess>>> guesses;
    /// What it had in its latest retrieval. No observer can have seen a later change at work.
    Policy retrieved_as = policy;
  };

  void tally_crowd();

  const Scenario& scenario_;
  std::set<ObserverId> outside_;
  std::set<UserId> cheaters_;
  std::vector<ObserverTally> tallies_;
  /// The honest ones, kept only if there are observers. A crowd's leave once no guess can follow.
  std::unordered_map<Holder, User> users_;
  std::vector<Holder> crowd_;
};

}  // namespace dapac
