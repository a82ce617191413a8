#include "adversary/privacy/observer/seen_rows.hpp"
#include "protocol/witness.hpp"

namespace dapac {

SeenRows::SeenRows(const Scheme& scheme, std::span<const ServerId> servers,
                   std::span<const Rows> queries) {
  for (std::size_t at = 0; at < queries.size(); ++at) {
    for (const auto& row : queries[at]) {
      if (row.stamp) stamp = row.stamp;
      const auto* group = row.stamp ? nullptr : scheme.find_group(row.type);
      if (group == nullptr || group->is_lone() || !contains(group->server_set, servers[at]) ||
          raw(row.type.member) >= scheme.shape().policy_count() ||
          raw(row.part) >= group->part_count() ||
          row.coefficients.size() != group->coefficient_count || !has_right_shift(*group, row) ||
          row.chunks.size() != (scheme.users_pick_chunks() ? group->coefficient_count : 0)) {
        continue;
      }
      auto& rows = by_type[scheme.type_of(*group, row.type.member)];
      rows.resize(group->asks.size());
      rows[group->ask_of(servers[at], row.part)] = &row;
    }
  }
}

std::optional<Row> sum_of(std::span<const Row* const> rows, std::span<const std::size_t> asks) {
  const auto is_missing = [&](std::size_t ask) { return rows[ask] == nullptr; };
  if (asks.empty() || std::ranges::any_of(asks, is_missing)) return std::nullopt;
  auto sum = *rows[asks.back()];
  for (const auto ask : asks.first(asks.size() - 1)) sum.coefficients ^= rows[ask]->coefficients;
  return sum;
}

}  // namespace dapac
