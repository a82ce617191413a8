#include "simulator/search/rule_model.hpp"

namespace dapac {
namespace {

/// Null if no group fits the type, or if several do and it does not say which.
const Group* group_named_by(const Scheme& scheme, Type type) {
  const Group* named = nullptr;
  for (const auto& group : scheme.groups()) {
    if (group.fixed != type.fixed) continue;
    if (type.group != GroupName::none && raw(type.group) != group.number + 1) continue;
    if (named != nullptr) return nullptr;
    named = &group;
  }
  return named;
}

}  // namespace

bool has_equation(const Scheme& scheme, const Row& row) {
  const auto* pair = scheme.witnessed();
  const auto stamps = pair != nullptr ? std::bit_ceil(pair->coefficient_count) : 0;
  if (row.stamp) return raw(*row.stamp) < stamps && row == Row::for_stamp(*row.stamp);
  const auto* group = group_named_by(scheme, row.type);
  const auto is_a_chunk = [&](ChunkIndex index) { return raw(index) < scheme.chunk_count(); };
  return group != nullptr && raw(row.type.member) < scheme.shape().policy_count() &&
         (group == pair ? row.shift && raw(*row.shift) < stamps : !row.shift) &&
         raw(row.part) < scheme.parts() * (group->is_lone() ? group->serve.size() : 1) &&
         row.coefficients.size() == group->coefficient_count &&
         row.chunks.size() == (scheme.users_pick_chunks() ? row.coefficients.size() : 0) &&
         std::ranges::all_of(row.chunks, is_a_chunk);
}

RuleModel::RuleModel(const Scheme& scheme, const Replicas& replicas, std::span<const Policy> users)
    : scheme_(scheme), shape_(scheme.shape()), replicas_(replicas) {
  for (const auto policy : users) {
    users_.push_back({policy, {}, {policy}, {}});
    users_.back().answered.resize(replicas.total());
  }
}

void RuleModel::record(UserId user, const CredentialChange& change) {
  auto& standing = users_[raw(user)];
  standing.policy = standing.ever_held.emplace_back(change.to);
  standing.revoked = (standing.revoked - change.reissued) | change.withdrawn;
  for (const auto& query : standing.answered) {
    if (query && query->retrieval.sequence > standing.closed_up_to) {
      standing.closed_up_to = query->retrieval.sequence;
    }
  }
}

std::optional<Refusal> RuleModel::judge_claims(const Standing& user, ServerId server,
                                               const Query& query) const {
  // A missing credential outranks a revoked one, so the loop goes on after a revocation.
  std::optional<Refusal> broken;
  auto shown = query.shown.begin();
  for (const auto attribute : members(scheme_.known_to(only(server)))) {
    const auto claimed = attribute == server ? query.value : *shown++;
    const auto has_it = [&](Policy policy) { return shape_.value(policy, attribute) == claimed; };
    if (std::ranges::none_of(user.ever_held, has_it)) return Refusal::bad_credential;
    if (!has_it(user.policy) || contains(user.revoked, attribute)) broken = Refusal::revoked;
  }
  return broken;
}

std::optional<Refusal> RuleModel::judge_row(Policy policy, ServerId server, const Row& row) const {
  if (row.stamp) {
    if (!scheme_.witnessed() || std::get<Witness>(scheme_.witnessed()->guard).server != server) {
      return Refusal::unknown_type;
    }
  } else {
    if (raw(row.type.member) >= shape_.policy_count()) return Refusal::malformed;
    const auto* group = group_named_by(scheme_, row.type);
    const bool is_member = group != nullptr && std::ranges::count(group->servers, server) > 0;
    auto checked = scheme_.description().public_attributes;
    if (!is_member || !group->reads_all) checked = checked | only(server);
    if (!contains(row.type.fixed - shape_.differing(row.type.member, policy), checked)) {
      return Refusal::foreign_policy;
    }
    if (!is_member) return Refusal::unknown_type;
  }
  return has_equation(scheme_, row) ? std::nullopt : std::optional(Refusal::malformed);
}

std::optional<Refusal> RuleModel::judge_rows(Policy policy, ServerId server,
                                             const Rows& rows) const {
  std::set<std::tuple<const Group*, Policy, Part>> types;
  for (const auto& row : rows) {
    if (const auto broken = judge_row(policy, server, row)) return broken;
    // All stamps share the null group, so a second one counts as a duplicate.
    const auto* group = row.stamp ? nullptr : group_named_by(scheme_, row.type);
    types.emplace(group, shape_.first_like(row.type.member, row.type.fixed), row.part);
  }
  return types.size() < rows.size() ? std::optional(Refusal::duplicate_type) : std::nullopt;
}

std::optional<Refusal> RuleModel::judge(UserId user, const Exchange& sent,
                                        ServerSet without_credential) {
  const auto server = sent.server;
  const auto& query = sent.query;
  auto& standing = users_[raw(user)];
  if ((without_credential & scheme_.known_to(only(server))) != ServerSet{}) {
    return Refusal::bad_credential;
  }
  const auto of_claims = judge_claims(standing, server, *query);
  const auto route = query->retrieval.route.numbers();
  if (of_claims != Refusal::bad_credential && replicas_.need_routes() &&
      (route.empty() || route[raw(server)] != number_of(sent.replica))) {
    return Refusal::wrong_route;
  }
  if (of_claims) return of_claims;
  if (const auto broken = judge_rows(standing.policy, server, query->rows)) return broken;

  const auto number = query->retrieval.sequence;
  auto& last = standing.answered[replicas_.place_of(server, sent.replica)];
  // `closed_up_to` is empty until a change closes a number. While empty, it is below every number.
  if (number <= standing.closed_up_to ||
      (last && number <= last->retrieval.sequence && *query != *last)) {
    return Refusal::retrieval_reused;
  }
  last = query;
  return std::nullopt;
}

}  // namespace dapac
