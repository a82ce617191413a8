#include "protocol/common_randomness.hpp"

#include <boost/endian/conversion.hpp>

namespace dapac {

Series series_of(const Key& key) {
  // The lowest bit is set so that no key is named `Series::none`.
  return as<Series>(boost::endian::load_little_u64(key.bytes.data()) | 1U);
}

Key retrieval_key(const Key& common_key, RetrievalId retrieval) {
  return derive(common_key, "pads", {raw(retrieval.holder), raw(retrieval.sequence)});
}

Streams pad_streams(const Group& group, Type type, std::optional<Shift> shift, ServerId server) {
  const auto place =
      static_cast<std::uint64_t>(std::ranges::find(group.servers, server) - group.servers.begin());
  // No other group has pads beside a witnessed one, so a shift can take the group's place.
  const auto prefix = shift ? raw(*shift) << 32 : std::uint64_t{group.number} << 40;
  const auto first = prefix | raw(type.member) << 8;
  // Link i joins the servers at places i and i + 1, and its number fills the low 8 bits. Each
  // server adds the links on both sides of it, so every link is added twice in the group.
  const auto links = group.servers.size() - 1;
  return std::views::iota(first + (place == 0 ? 0 : place - 1), first + std::min(place + 1, links));
}

// Above `first_mask_stream`, bits 60 and 61 tell the kinds apart: 0 for a mask, 1 for a gate and 2
// for a stamp. The audit uses 3 for locks.
std::uint64_t mask_stream(const Scheme& scheme, Policy message, std::size_t mask) {
  const auto first =
      scheme.shape().first_like(message, scheme.description().masks[mask].attributes);
  return first_mask_stream | raw(first) << 8 | mask;
}

std::uint64_t gate_stream(ServerId attribute, Value value) {
  return first_mask_stream | std::uint64_t{1} << 60 | raw(value) << 8 | raw(attribute);
}

std::uint64_t stamp_stream(Stamp stamp) {
  return first_mask_stream | std::uint64_t{2} << 60 | raw(stamp);
}

std::size_t common_randomness_chunks(const Scheme& scheme) {
  std::size_t chunks = 0;
  for (const auto& mask : scheme.description().masks) {
    chunks += scheme.shape().combinations(mask.attributes);
  }
  for (const auto& group : scheme.groups()) {
    const auto shifts = std::size_t{1} << group.shift_bits;
    // There is a pad for each type, shift and link, and a witnessed pair has a stamp for each
    // shift.
    chunks += group.type_count * shifts * (group.servers.size() - 1) + (group.witness ? shifts : 0);
    for (const auto attribute : members(group.gated)) chunks += scheme.shape().size(attribute);
  }
  return chunks;
}

}  // namespace dapac
