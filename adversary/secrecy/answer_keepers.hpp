#pragma once

#include "adversary/secrecy/attacks.hpp"
#include "adversary/secrecy/pools.hpp"

namespace dapac {

/// The users who keep their answers, since they may cheat or have something to solve. Accomplices
/// share a solver and use each other's wallets, so none of their actors can own these. One thread
/// owns them all, and plans each retrieval from what that user and its accomplices have.
class AnswerKeepers {
 public:
  AnswerKeepers(const Scheme& scheme, const PublicCode& code) : scheme_(scheme), code_(code) {}

  void admit(UserSecrets secrets);
  void dismiss(Holder holder) {
    users_.erase(holder);
    solvers_.close(holder);
  }
  /// From now on the two share all that they know.
  void join(Holder one, Holder other) { solvers_.join(one, other); }
  PlannedRetrieval plan(Holder holder, const UserTask& task, const Route& route = {});
  void note(Holder holder, std::span<const Exchange> exchanges) {
    solvers_.of(holder).note(exchanges);
  }

  [[nodiscard]] bool contains(Holder holder) const { return users_.contains(holder); }
  UserSecrets& secrets(Holder holder) { return users_.at(holder).secrets; }
  Wallet& wallet(Holder holder) { return secrets(holder).wallet; }
  [[nodiscard]] const AnswerSolver& solver(Holder holder) const { return solvers_.of(holder); }
  /// The holder and its accomplices.
  [[nodiscard]] const std::vector<Holder>& pool(Holder holder) const {
    return solvers_.members(holder);
  }

 private:
  struct User {
    UserSecrets secrets;
    std::unique_ptr<BestCheater> cheater;
  };

  const Scheme& scheme_;
  const PublicCode& code_;
  std::unordered_map<Holder, User> users_;
  Pools<AnswerSolver> solvers_;
};

}  // namespace dapac
