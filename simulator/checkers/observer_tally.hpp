#pragma once

#include "adversary/privacy/measures/leak_tests.hpp"
#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// An observer's last guess about one honest user.
struct FinalGuess {
  std::string user;
  Policy truth{};
  Guess guess;
};

/// What an observer's guesses come to, before any second run.
struct ObserverFindings {
  /// Its verdict rests on crowds alone.
  ObserverResult result;
  /// Of the named users who can be shuffled.
  double named_p_value = 1;
};

/// Adds up one observer's final guesses.
class ObserverTally {
 public:
  ObserverTally(const Scenario& scenario, const Observer& observer,
                const Population* known_population, bool picks_users);

  void add_drawn(const FinalGuess& one);
  /// Those who can be shuffled come in an order that does not depend on their values.
  void add_named(const FinalGuess& one, bool can_be_shuffled);
  [[nodiscard]] ObserverFindings findings() const;

 private:
  /// Of the guesses from all evidence, or from one channel.
  struct Tests {
    DrawnUsersTest drawn;
    std::vector<Trial> named{};
  };

  void count(const FinalGuess& one);
  [[nodiscard]] Trial trial_of(const FinalGuess& one, LeakChannel channel) const;
  [[nodiscard]] std::vector<LeakChannel> telling_channels() const;
  /// How many of the named users a shuffle could give another policy.
  [[nodiscard]] std::uint64_t count_movable() const;

  const Scenario& scenario_;
  const Shape& shape_ = scenario_.scheme.shape();
  ServerSet known_;
  BlindGuesses baseline_;
  UserScores users_;
  Tests of_all_;
  std::vector<Tests> by_channel_;
  ByChannel<bool> had_evidence_{};
  /// Right where the baseline is not, with the surest first.
  std::vector<FinalGuess> surest_;
};

}  // namespace dapac
