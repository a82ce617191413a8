#pragma once

#include "protocol/common_randomness.hpp"
#include "protocol/safeguards.hpp"

namespace dapac {

/// Which answers share their randomness, as a user can tell from the servers' code without a key.
inline Series public_series(Naming naming, RetrievalId retrieval) {
  const auto name = naming(retrieval);
  if (!name) return Series::none;
  return series_of(derive(Key{}, "series", {raw(name->holder), raw(name->sequence)}));
}

}  // namespace dapac
