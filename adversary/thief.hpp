#pragma once

#include "adversary/attempt.hpp"
#include "adversary/notebook.hpp"
#include "adversary/theft.hpp"

namespace dapac {

/// The best cheater. It knows the scheme, the servers' public code, and its own notebook.
class Thief {
 public:
  Thief(const Scheme& scheme, const Safeguards& public_code, Policy own);

  /// The rows of the next retrieval, or none once nothing is left to learn: of `target`, if there
  /// is one.
  std::vector<Ask> next_asks(const Notebook& notebook, std::optional<Policy> target);

  [[nodiscard]] Loophole loophole() const { return hunts_.back().burglary.loophole; }

 private:
  struct Hunt {
    Burglary burglary;
    std::map<ServerSet, std::vector<Bits>> gains;
    /// Counts through the messages from the user's own, so that nearer ones come first.
    std::size_t next_victim = 1;
  };

  static std::vector<Ask> rob(Hunt& hunt, const Notebook& notebook, Policy victim);
  static std::vector<Ask> rob_next(Hunt& hunt, const Notebook& notebook);

  /// Reused pads take a retrieval to learn, so what sound servers give is hunted first.
  std::vector<Hunt> hunts_;
};

/// The wallet's next retrieval. Where queries may repeat, rows of one type go in one each.
Attempt seal_asks(const Scheme& scheme, Wallet& wallet, std::span<const Ask> asks,
                  Loophole loophole);

}  // namespace dapac
