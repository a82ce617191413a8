#pragma once

#include <algorithm>

#include "base/crypto.hpp"
#include "protocol/scheme.hpp"

// Algorithm 1, line 3. Each retrieval has its own key, and each pad or mask is one AES stream.
namespace dapac {

/// Names the key behind a set of pads or masks: equal keys have equal names.
enum class Series : std::uint64_t { none = 0 };

Series series_of(const Key& key);

/// The key of one retrieval's pads and masks.
Key retrieval_key(const Key& common_key, RetrievalId retrieval);

using Streams = std::ranges::iota_view<std::uint64_t, std::uint64_t>;

/// The streams whose XOR is a server's pad for a type. A group's servers form a chain in which
/// neighbours share a stream, so their pads XOR to zero. In a pair both have the same one,
/// and a lone server has none. A witnessed pair has a pad for each shift too.
Streams pad_streams(const Group& group, Type type, std::optional<Shift> shift, ServerId server);

/// Keeps masks apart from pads.
constexpr std::uint64_t first_mask_stream = std::uint64_t{1} << 63;

/// Messages that agree on a mask's attributes share its stream.
std::uint64_t mask_stream(const Scheme& scheme, Policy message, std::size_t mask);

/// A witnessed group's own masks.
std::uint64_t gate_stream(ServerId attribute, Value value);
std::uint64_t stamp_stream(Stamp stamp);

/// How many pads and masks, each a chunk long, the servers hold for one retrieval.
std::size_t common_randomness_chunks(const Scheme& scheme);

}  // namespace dapac
