#pragma once

#include "adversary/attempt.hpp"
#include "adversary/notebook.hpp"
#include "adversary/theft.hpp"

namespace dapac {

/// The rows of one retrieval, and the values under which they go.
struct Raid {
  Policy claimed{};
  Loophole loophole = Loophole::none;
  std::vector<Ask> asks;
};

/// The best cheater. It knows the scheme, the servers' public code, its wallet and its notebook.
class Thief {
 public:
  Thief(const Scheme& scheme, Loopholes loopholes, const Wallet& wallet);

  /// Whether the wallet's credentials are still those that it plans with.
  [[nodiscard]] bool fits(const Wallet& wallet) const {
    return policy_ == wallet.policy && revoked_ == wallet.revoked &&
           former_count_ == wallet.former.size();
  }
  /// Nothing once nothing is left to learn: of `target`, if there is one.
  std::optional<Raid> next_raid(const Notebook& notebook, std::optional<Policy> target);

 private:
  struct Hunt {
    Burglary burglary;
    std::map<ServerSet, std::vector<Bits>> gains;
    /// Counts through the messages from the user's own, so that nearer ones come first.
    std::size_t next_victim = 0;
  };

  std::vector<Ask> rob(Hunt& hunt, const Notebook& notebook, Policy victim) const;
  std::vector<Ask> rob_next(Hunt& hunt, const Notebook& notebook) const;

  Policy policy_;
  ServerSet revoked_;
  std::size_t former_count_;
  /// One for each policy that servers let it claim. Reused pads take a retrieval to learn, so what
  /// sound servers give is hunted first.
  std::vector<Hunt> hunts_;
};

/// The wallet's next retrieval. Where queries may repeat, rows of one type go in one each.
Attempt seal_raid(const Scheme& scheme, Wallet& wallet, const Raid& raid);

}  // namespace dapac
