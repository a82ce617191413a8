#pragma once

#include "simulator/scenario/step.hpp"

namespace dapac {

/// Whether the audit has an equation for the answer to this row.
bool has_equation(const Scheme& scheme, const Row& row);

/// The rules in docs/specification.md, stated again from what truly happened. It has no keys and no
/// log, and shares no check with the servers.
class RuleModel {
 public:
  RuleModel(const Scheme& scheme, const Replicas& replicas, std::span<const Policy> users);

  void record(UserId user, const CredentialChange& change);
  /// The first rule that the query breaks. One that breaks none counts as answered from then on.
  std::optional<Refusal> judge(UserId user, const Exchange& sent, ServerSet without_credential);

 private:
  struct Standing {
    Policy policy{};
    ServerSet revoked{};
    std::vector<Policy> ever_held;
    /// The query that each replica last answered.
    std::vector<std::shared_ptr<const Query>> answered;
    std::optional<Sequence> closed_up_to{};
  };

  [[nodiscard]] std::optional<Refusal> judge_claims(const Standing& user, ServerId server,
                                                    const Query& query) const;
  [[nodiscard]] std::optional<Refusal> judge_row(Policy policy, ServerId server,
                                                 const Row& row) const;
  [[nodiscard]] std::optional<Refusal> judge_rows(Policy policy, ServerId server,
                                                  const Rows& rows) const;

  const Scheme& scheme_;
  const Shape& shape_;
  const Replicas& replicas_;
  std::vector<Standing> users_;
};

}  // namespace dapac
