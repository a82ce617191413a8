#pragma once

#include <map>
#include "adversary/privacy/measures/score.hpp"

namespace dapac {

class SavedValue;

/// What a trace says of one observer.
struct ObserverSummary {
  explicit ObserverSummary(Fraction chance) : by_guesses{{0, 0, chance}} {}

  void add_guess(const SavedValue& event);
  void add_verdict(const SavedValue& event);
  /// From the guesses about crowds, if the trace ends before its verdict.
  [[nodiscard]] ObserverResult result() const {
    return verdict_.value_or(ObserverResult{by_guesses.back()});
  }

  /// Its score on crowds as the guesses came in. The last is the latest.
  std::vector<Score> by_guesses;
  /// Its score on all honest users after some numbers of their retrievals.
  std::map<std::uint64_t, Score> by_retrievals;

 private:
  std::optional<ObserverResult> verdict_;
};

}  // namespace dapac
