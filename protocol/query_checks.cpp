#include "protocol/query_checks.hpp"

#include "protocol/witness.hpp"

namespace dapac {

QueryChecks::QueryChecks(const Deployment& deployment, ServerId id, Replica replica, ServerLog& log)
    : scheme_(deployment.scheme),
      replicas_(deployment.replicas),
      replica_(replica),
      safeguards_(deployment.safeguards),
      issuer_(deployment.issuers.at(raw(id))),
      log_(log) {
  for (const auto attribute : members(scheme_.known_to({}) - only(id))) {
    public_issuers_.push_back(deployment.issuers[raw(attribute)]);
  }
}

std::optional<Policy> QueryChecks::verify_claims(const SignedQuery& request) const {
  const auto& query = request.query;
  if (query.shown.size() != public_issuers_.size()) return std::nullopt;
  // The server stores no credentials. It derives those that the claims would have, and the tag
  // verifies only if the user holds them all.
  auto credential = issuer_.issue(query.retrieval.holder, query.value);
  auto claimed = scheme_.shape().with({}, issuer_.attribute, query.value);
  for (std::size_t at = 0; at < query.shown.size(); ++at) {
    credential =
        both(credential, public_issuers_[at].issue(query.retrieval.holder, query.shown[at]));
    claimed = scheme_.shape().with(claimed, public_issuers_[at].attribute, query.shown[at]);
  }
  return verify(credential.key, request.signed_bytes, request.tag) ? std::optional(claimed)
                                                                   : std::nullopt;
}

bool QueryChecks::is_for_this_replica(const Route& route) const {
  return replicas_.has(route) && route.at(issuer_.attribute) == replica_;
}

std::optional<Refusal> QueryChecks::admit(const SignedQuery& request) {
  const auto& query = request.query;
  const auto verified = verify_claims(request);
  if (!verified) return Refusal::bad_credential;
  // Another replica has its own record, and might answer another query under the same pads.
  if (replicas_.need_routes() && !is_for_this_replica(query.retrieval.route)) {
    return Refusal::wrong_route;
  }
  for (const auto attribute : members(scheme_.known_to(only(issuer_.attribute)))) {
    const Claim claim{query.retrieval.holder, attribute,
                      scheme_.shape().value(*verified, attribute)};
    if (safeguards_.is_revoked(log_.revocations, claim)) return Refusal::revoked;
  }

  types_.clear();
  for (const auto& row : query.rows) {
    if (const auto refusal =
            row.stamp ? check_stamp(scheme_, issuer_.attribute, row) : check_row(row, *verified)) {
      return refusal;
    }
    // All stamps count as one type, and so do a type's rows under all shifts.
    const auto type =
        row.stamp ? Type{} : scheme_.type_of(scheme_.group_of(row.type), row.type.member);
    types_.emplace_back(type, row.part);
  }
  // Two rows of one type would have the same pad, which cancels in the XOR of their answers.
  if (!safeguards_.types_allowed(types_)) return Refusal::duplicate_type;

  // Pads and masks follow from the holder, the sequence number and any route, so only one query may
  // be answered under them. This check comes last, so that a refused query uses up no number.
  if (safeguards_.is_closed(log_.closed, query.retrieval)) return Refusal::retrieval_reused;
  const Answered next{query.retrieval.sequence, request.tag};
  auto [last, is_first] = log_.answered.try_emplace(query.retrieval.holder, next);
  if (!is_first && !safeguards_.may_follow(last->second, next)) return Refusal::retrieval_reused;
  last.value() = next;
  return std::nullopt;
}

std::optional<Refusal> QueryChecks::check_row(const Row& row, Policy verified) const {
  const auto& shape = scheme_.shape();
  if (raw(row.type.member) >= shape.policy_count()) return Refusal::malformed;
  const auto* group = scheme_.find_group(row.type);
  const bool is_ours = group != nullptr && contains(group->server_set, issuer_.attribute);
  // The row's type must fix the verified value of each attribute that this server checks. A group
  // that reads all leaves the server's own attribute open.
  const auto bound =
      scheme_.known_to(is_ours && group->reads_all ? ServerSet{} : only(issuer_.attribute));
  if (!contains(row.type.fixed, bound) ||
      shape.first_like(row.type.member, bound) != shape.first_like(verified, bound)) {
    return Refusal::foreign_policy;
  }
  if (!is_ours) return Refusal::unknown_type;
  if (!has_right_shift(*group, row) || raw(row.part) >= group->part_count()) {
    return Refusal::malformed;
  }

  ChunkIndex highest{};
  for (const auto chunk : row.chunks) highest = std::max(highest, chunk);
  if (row.coefficients.size() != group->coefficient_count ||
      row.chunks.size() != (scheme_.users_pick_chunks() ? group->coefficient_count : 0) ||
      raw(highest) >= scheme_.chunk_count()) {
    return Refusal::malformed;
  }
  return std::nullopt;
}

}  // namespace dapac
