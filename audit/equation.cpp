#include "audit/equation.hpp"

namespace dapac {

Pads pads_in(const Scheme& scheme, ServerId server, Series series, Type type) {
  Pads pads;
  if (series == Series::none) return pads;
  const auto& group = scheme.group_of(type);
  for (const auto stream : pad_streams(group, scheme.type_of(group, type.member), server)) {
    pads.push_back({series, stream});
  }
  return pads;
}

void append_terms(const Scheme& scheme, const Row& row, const Bits& coefficients, Series masks,
                  std::vector<Symbol>& terms) {
  const auto& group = scheme.group_of(row.type);
  const auto type = scheme.type_of(group, row.type.member);
  const auto add = [&](Policy message, const Share& share) {
    for (const auto index : share.chunks) terms.push_back(symbol_of(scheme, {message, index}));
    if (masks == Series::none) return;
    for (const auto mask : share.masks) {
      terms.push_back({masks, mask_stream(scheme, message, mask)});
    }
  };
  if (group.is_lone()) add(type.member, scheme.share(group.number));
  for_each_one(coefficients, [&](std::size_t position) {
    add(group.message_at(type, position), scheme.share(row.share(group, position)));
  });
}

Sum equation_of(const Scheme& scheme, const ServedQuery& served, const Row& row) {
  const auto pads = pads_in(scheme, served.server, served.pads, row.type);
  Sum terms(pads.begin(), pads.end());
  append_terms(scheme, row, row.coefficients, served.masks, terms);
  cancel_pairs(terms);
  return terms;
}

}  // namespace dapac
