#pragma once

#include "simulator/design/bound.hpp"

namespace dapac {

/// A cheapest solution in whole chunks: a line for each share that the scheme will serve.
struct Layout {
  std::size_t chunks = 0;
  /// The first `chunks` of them guard the set of all hidden attributes, and serve the chunks.
  /// Each other one serves a mask.
  std::vector<ShareLine> lines;

  [[nodiscard]] std::size_t mask_count() const { return lines.size() - chunks; }
};

/// The one with the fewest chunks that a bounded search finds, if any has at most `most_chunks`.
std::optional<Layout> find_layout(const RateBound& bound, std::size_t most_chunks);

}  // namespace dapac
