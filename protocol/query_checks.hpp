#pragma once

#include "protocol/deployment.hpp"
#include "protocol/server_log.hpp"
#include "protocol/wire.hpp"

namespace dapac {

/// What a server checks before it answers. docs/specification.md lists the checks in their order.
/// It takes only its own issuer, and those of public attributes, from the deployment.
class QueryChecks {
 public:
  QueryChecks(const Deployment& deployment, ServerId id, Replica replica, ServerLog& log);

  /// Notes the query in the log, unless it must be refused.
  std::optional<Refusal> admit(const SignedQuery& request);

 private:
  /// The first policy with the values that the query proves, if it proves all that it claims.
  [[nodiscard]] std::optional<Policy> verify_claims(const SignedQuery& request) const;
  [[nodiscard]] bool is_for_this_replica(const Route& route) const;
  [[nodiscard]] std::optional<Refusal> check_row(const Row& row, Policy verified) const;

  const Scheme& scheme_;
  const Replicas& replicas_;
  Replica replica_;
  Safeguards safeguards_;
  Issuer issuer_;
  std::vector<Issuer> public_issuers_;
  ServerLog& log_;
  std::vector<TypePart> types_;
};

}  // namespace dapac
