#include "adversary/measures/equation.hpp"

namespace dapac {
namespace {

/// Locks are numbered above all masks, gates and stamps. The group goes in from bit 32, and the
/// policy below it.
constexpr std::uint64_t first_lock = first_mask_stream | std::uint64_t{3} << 60;

void append_share(const Scheme& scheme, std::size_t group, Policy message, Series masks,
                  Sum& terms) {
  const auto& share = scheme.share(group);
  for (const auto index : share.chunks) terms.push_back(symbol_of(scheme, {message, index}));
  if (masks == Series::none) return;
  for (const auto mask : share.masks) terms.push_back({masks, mask_stream(scheme, message, mask)});
  if (scheme.groups()[group].locked_by != ServerSet{}) {
    terms.push_back({masks, first_lock | group << 32 | raw(message)});
  }
}

}  // namespace

Pads pads_in(const Scheme& scheme, ServerId server, Series series, const Row& row) {
  Pads pads;
  if (series == Series::none || row.stamp) return pads;
  const auto& group = scheme.group_of(row.type);
  for (const auto stream :
       pad_streams(group, scheme.type_of(group, row.type.member), row.shift, server)) {
    pads.push_back({series, stream});
  }
  return pads;
}

std::optional<Lock> lock_of(Symbol symbol) {
  if (symbol.number < first_lock) return std::nullopt;
  return Lock{(symbol.number - first_lock) >> 32, as<Policy>(symbol.number)};
}

void append_picked_terms(const Scheme& scheme, const Row& row, const Bits& coefficients,
                         Series masks, Sum& terms) {
  if (row.stamp) return;
  const auto& group = scheme.group_of(row.type);
  const auto type = scheme.type_of(group, row.type.member);
  for_each_one(coefficients, [&](std::size_t position) {
    const auto message = group.message_at(type, position);
    append_share(scheme, row.share(group, position), message, masks, terms);
    if (!row.shift) return;
    terms.push_back({masks, stamp_stream(stamp_at(position, *row.shift))});
    for (const auto attribute : members(group.gated)) {
      terms.push_back({masks, gate_stream(attribute, scheme.shape().value(message, attribute))});
    }
  });
}

void append_fixed_terms(const Scheme& scheme, const Row& row, ServerId server, Value verified,
                        Series masks, Sum& terms) {
  if (row.stamp) terms.push_back({masks, stamp_stream(*row.stamp)});
  if (row.stamp || row.shift) {
    if (contains(scheme.witnessed()->gated, server)) {
      terms.push_back({masks, gate_stream(server, verified)});
    }
  } else if (const auto& group = scheme.group_of(row.type); group.is_lone()) {
    append_share(scheme, group.number, scheme.type_of(group, row.type.member).member, masks, terms);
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
