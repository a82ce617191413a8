#include "adversary/secrecy/measures/equation.hpp"

#include "adversary/secrecy/measures/held_keys.hpp"
#include "adversary/secrecy/measures/witness_terms.hpp"

namespace dapac {
/// Locks are numbered above all masks, gates and stamps. The group goes in from bit 32, and the
/// policy below it.
void append_share(const Scheme& scheme, const Group& group, Pick pick, const Row& row, Series masks,
                  Sum& terms) {
  const auto& share = group.shares[pick.share];
  for (const auto index : share.chunks) {
    terms.push_back(
        symbol_of(scheme, {pick.message, row.chunks.empty() ? index : row.chunks[pick.position]}));
  }
  if (masks == Series::none) return;
  for (const auto mask : share.masks) {
    terms.push_back({masks, mask_stream(scheme, pick.message, mask)});
  }
  visit_cases(
      group.guard, [](Unguarded) {},
      [&](Witness) {
        if (row.shift) append_stamp_and_gates(scheme, pick, *row.shift, masks, terms);
      },
      [&](Lock) {
        terms.push_back(symbol_of(masks, LockStream{group.number, pick.message, pick.share}));
      });
}

Pads pads_in(const Scheme& scheme, ServerId server, Series series, const Row& row) {
  Pads pads;
  if (series == Series::none || row.stamp) return pads;
  const auto& group = scheme.group_of(row.type);
  const auto type = scheme.type_of(group, row.type.member);
  for (const auto& ask : group.asks) {
    if (ask.server != server || ask.part != row.part) continue;
    for_each_one(ask.randoms, [&](std::size_t random) {
      pads.push_back({series, pad_stream(group, type, row.shift, random)});
    });
  }
  return pads;
}

void append_picked_terms(const Scheme& scheme, const Row& row, const Bits& coefficients,
                         Series masks, Sum& terms) {
  if (row.stamp) return;
  const auto& group = scheme.group_of(row.type);
  const auto type = scheme.type_of(group, row.type.member);
  const auto shares = static_cast<std::uint32_t>(group.shares.size());
  for_each_one(coefficients, [&](std::size_t at) {
    const auto position = static_cast<std::uint32_t>(at / shares);
    append_share(
        scheme, group,
        {position, group.message_at(type, position), static_cast<std::uint32_t>(at % shares)}, row,
        masks, terms);
  });
}

void append_fixed_terms(const Scheme& scheme, const Row& row, ServerId server, Value verified,
                        Series masks, Sum& terms) {
  if (row.stamp || row.shift) {
    return append_own_stamp_and_gate(scheme, row, server, verified, masks, terms);
  }
  if (const auto& group = scheme.group_of(row.type); group.is_lone()) {
    const Pick pick{0, scheme.type_of(group, row.type.member).member,
                    static_cast<std::uint32_t>(row.part)};
    append_share(scheme, group, pick, row, masks, terms);
  }
}

Sum equation_of(const Scheme& scheme, const ServedQuery& served, const Row& row) {
  const auto pads = pads_in(scheme, served.server, served.pads, row);
  Sum terms(pads.begin(), pads.end());
  append_picked_terms(scheme, row, row.coefficients, served.masks, terms);
  append_fixed_terms(scheme, row, served.server, served.query->value, served.masks, terms);
  cancel_pairs(terms);
  return terms;
}

}  // namespace dapac
