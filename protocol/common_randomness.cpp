#include "protocol/common_randomness.hpp"

#include <boost/endian/conversion.hpp>

#include "protocol/witness.hpp"

namespace dapac {

Series series_of(const Key& key) {
  // The lowest bit is set so that no key is named `Series::none`.
  return as<Series>(boost::endian::load_little_u64(key.bytes.data()) | 1U);
}

Key route_key(const Key& common_key, const Route& route) {
  if (route.empty()) return common_key;
  boost::container::static_vector<std::uint8_t, 6 + max_attributes> label{'r', 'o', 'u',
                                                                          't', 'e', 0};
  label.insert(label.end(), route.numbers().begin(), route.numbers().end());
  return {authenticate(common_key, {label.data(), label.size()}).bytes};
}

Key retrieval_key(const Key& common_key, RetrievalId retrieval) {
  return derive(route_key(common_key, retrieval.route), "pads",
                {raw(retrieval.holder), raw(retrieval.sequence)});
}

std::uint64_t pad_stream(const Group& group, Type type, std::optional<Shift> shift,
                         std::size_t random) {
  // No other group has pads beside a witnessed one, so a shift can take the group's place.
  const auto prefix = shift ? raw(*shift) << 32 : std::uint64_t{group.number} << 40;
  return prefix | raw(type.member) << 8 | random;
}

std::uint64_t mask_stream(const Scheme& scheme, Policy message, std::size_t mask) {
  const auto first = scheme.shape().first_like(message, scheme.mask(mask).attributes);
  // The policy has the 24 bits between the mask's low byte and the rest of its number.
  return first_mask_stream | raw(first) << 8 | (mask / 256 << 32 | mask % 256);
}

std::size_t common_randomness_chunks(const Scheme& scheme) {
  auto chunks = stamp_and_gate_count(scheme);
  for (std::size_t mask = 0; mask < scheme.mask_count(); ++mask) {
    chunks += scheme.shape().combinations(scheme.mask(mask).attributes);
  }
  for (const auto& group : scheme.groups()) {
    chunks += (group.type_count * group.random_count()) << group.shift_bits;
  }
  return chunks;
}

}  // namespace dapac
