#include "protocol/query_costs.hpp"
#include <set>
#include "protocol/wire.hpp"

namespace dapac {

namespace {

/// A mask that comes twice cancels, so a row has each at most once.
std::size_t most_masks(const Scheme& scheme, const Group& group) {
  std::set<std::size_t> masks;
  for (const auto& share : group.shares) masks.insert(share.masks.begin(), share.masks.end());
  std::size_t terms = 0;
  for (const auto mask : masks) {
    terms += scheme.shape().combinations(scheme.mask(mask).attributes - group.fixed);
  }
  return terms;
}

/// Of the rows that a server is sent for one type.
std::size_t most_terms(const Scheme& scheme, const Group& group, ServerId server) {
  std::size_t chunks = 0;
  std::size_t masks = 0;
  for (const auto& share : group.shares) {
    chunks += share.chunks.size();
    masks += share.masks.size();
  }
  const auto locks = group.has<Lock>() ? group.shares.size() : 0;
  if (group.is_lone()) return chunks + masks + locks;
  auto row = group.message_count * (chunks + locks) + most_masks(scheme, group);
  if (group.has<Witness>()) {
    // A stamp for each pick, the gates of the picks, and the server's own.
    row += group.coefficient_count + (contains(group.gated, server) ? 1 : 0);
    for (const auto attribute : members(group.gated)) row += scheme.shape().size(attribute);
  }
  std::size_t terms = 0;
  for (const auto part : each<Part>(group.part_count())) {
    terms += row + group.asks[group.ask_of(server, part)].randoms.count();
  }
  return terms;
}

Query blank_query(const Scheme& scheme, ServerId server, Policy user, Numbers numbers) {
  const auto& shape = scheme.shape();
  const auto pick = [&](std::size_t count) { return numbers == Numbers::highest ? count - 1 : 0; };
  const auto shift = pick(std::size_t{1} << scheme.shift_bits());
  Query query{{}, shape.value(user, server), {}};
  for (const auto attribute : members(scheme.known_to({}) - only(server))) {
    query.shown.push_back(shape.value(user, attribute));
  }
  for (const auto type : scheme.types_for(server, user)) {
    const auto& group = scheme.group_of(type);
    for (const auto part : each<Part>(group.part_count())) {
      auto& row = query.rows.emplace_back(Row{
          .type = type, .coefficients = Bits(group.coefficient_count), .chunks = {}, .part = part});
      if (scheme.users_pick_chunks()) {
        row.chunks.assign(group.coefficient_count, as<ChunkIndex>(pick(scheme.chunk_count())));
      }
      if (group.has<Witness>()) row.shift = as<Shift>(shift);
    }
  }
  if (scheme.is_witness(server)) query.rows.push_back(Row::for_stamp(as<Stamp>(shift)));
  return query;
}

/// It has the highest value of every attribute.
Policy last_policy(const Scheme& scheme) { return as<Policy>(scheme.shape().policy_count() - 1); }

}  // namespace

std::size_t dearest_terms(const Scheme& scheme, ServerId server) {
  std::size_t terms = 0;
  for (const auto& group : scheme.groups()) {
    if (contains(group.guard_rows, server)) terms += contains(group.gated, server) ? 2U : 1U;
    if (!contains(group.server_set, server)) continue;
    terms += scheme.shape().combinations(group.fixed - scheme.known_to(only(server))) *
             most_terms(scheme, group, server);
  }
  return terms;
}

std::size_t query_length(const Scheme& scheme, ServerId server, Policy user, Numbers numbers) {
  return encode_query(blank_query(scheme, server, user, numbers), {}).size();
}

std::size_t longest_query(const Scheme& scheme, ServerId server) {
  auto query = blank_query(scheme, server, last_policy(scheme), Numbers::highest);
  query.retrieval.sequence = Sequence{UINT64_MAX};
  return encode_query(query, {}).size();
}

bool query_length_varies(const Scheme& scheme, ServerId server) {
  return query_length(scheme, server, Policy{0}, Numbers::lowest) !=
         query_length(scheme, server, last_policy(scheme), Numbers::highest);
}

}  // namespace dapac
