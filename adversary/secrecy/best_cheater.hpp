#pragma once

#include "adversary/secrecy/answer_solver.hpp"
#include "adversary/secrecy/attack_planner.hpp"
#include "adversary/secrecy/planned_queries.hpp"

namespace dapac {

/// The rows of one retrieval, and the values under which they go.
struct CheatingRetrieval {
  Policy claimed{};
  Loophole loophole = Loophole::none;
  std::vector<RowRequest> requests;
};

/// The best cheater. It knows the scheme, the servers' public code, its wallet and its knowledge.
class BestCheater {
 public:
  BestCheater(const Scheme& scheme, Loopholes loopholes, const Wallet& wallet);

  /// Whether the wallet's credentials are still those that it plans with.
  [[nodiscard]] bool fits(const Wallet& wallet) const {
    return policy_ == wallet.policy && revoked_ == wallet.revoked &&
           former_count_ == wallet.former.size();
  }
  /// Nothing once nothing is left to learn: of `target`, if there is one.
  std::optional<CheatingRetrieval> next_retrieval(const AnswerSolver& solver,
                                                  std::optional<Policy> target);

 private:
  struct ClaimedPolicy {
    AttackPlanner planner;
    std::map<ServerSet, std::vector<Bits>> gains;
    /// Counts through the messages from the user's own, so that nearer ones come first.
    std::size_t next_victim = 0;
  };

  std::vector<RowRequest> requests_against(ClaimedPolicy& claim, const AnswerSolver& solver,
                                           Policy victim) const;
  std::vector<RowRequest> requests_against_next(ClaimedPolicy& claim,
                                                const AnswerSolver& solver) const;

  Policy policy_;
  ServerSet revoked_;
  std::size_t former_count_;
  /// One for each policy that servers let it claim. Reused pads take a retrieval to learn, so what
  /// sound servers give is taken first.
  std::vector<ClaimedPolicy> claims_;
};

/// The wallet's next retrieval.
PlannedQueries seal_retrieval(const Scheme& scheme, Wallet& wallet,
                              const CheatingRetrieval& cheating);

}  // namespace dapac
