#pragma once

#include <algorithm>

#include "base/crypto.hpp"
#include "protocol/scheme.hpp"

// Algorithm 1, line 3. Each retrieval has its own key, and each pad or mask is one AES stream.
namespace dapac {

/// Names the key behind a set of pads or masks: equal keys have equal names.
enum class Series : std::uint64_t { none = 0 };

Series series_of(const Key& key);

/// What takes the common key's place on one route. With no route, it is that key itself.
Key route_key(const Key& common_key, const Route& route);

/// The key of one retrieval's pads and masks.
Key retrieval_key(const Key& common_key, RetrievalId retrieval);

/// A type has one pad for each of its group's r, and a witnessed pair's for each shift too.
std::uint64_t pad_stream(const Group& group, Type type, std::optional<Shift> shift,
                         std::size_t random);

/// Keeps masks apart from pads.
constexpr std::uint64_t first_mask_stream = std::uint64_t{1} << 63;

/// Messages that agree on a mask's attributes share its stream.
std::uint64_t mask_stream(const Scheme& scheme, Policy message, std::size_t mask);

/// How many pads and masks, each a chunk long, the servers hold for one retrieval.
std::size_t common_randomness_chunks(const Scheme& scheme);

}  // namespace dapac
