#pragma once

#include <deque>
#include "adversary/privacy/observer/retrieval_time.hpp"

namespace dapac {

/// Weighs the gap between a holder's two queries against predictions of the first retrieval's time.
/// The rest of a gap is the user's pause and noise, which it estimates from the gaps of all
/// holders.
class GapEvidence {
 public:
  Evidence of(double gap, std::span<const Moments> predicted, const Candidates& candidates,
              bool is_holders_first);

 private:
  struct Gap {
    double length = 0;
    /// Over all candidates, by their prior.
    Moments predicted;

    [[nodiscard]] double rest() const { return length - predicted.mean; }
  };

  void estimate();

  std::deque<Gap> latest_;
  std::size_t since_estimate_ = 0;
  double holders_ = 0;
  Moments rest_;
  /// A gap whose rest is further from the usual had another cause, such as a timeout.
  double reach_ = 0;
  /// False if the gaps vary less than retrievals must, as when users come by the clock.
  bool gaps_follow_retrievals_ = false;
};

}  // namespace dapac
