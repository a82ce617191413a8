#pragma once

#include "protocol/scheme.hpp"

namespace dapac {

/// One term of how a user gets a chunk, in the description's own terms.
struct DecodingTerm {
  std::size_t group = 0;
  std::size_t share = 0;
  Factor factor = Factor::one;
};

/// The sum of shares that is this chunk of the description.
std::vector<DecodingTerm> decoding_of(const Scheme& scheme, std::size_t chunk);

}  // namespace dapac
