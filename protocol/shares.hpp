#pragma once

#include <vector>

#include "base/ids.hpp"

namespace dapac {

/// What a group serves of one message: the XOR of a chunk, if any, and of some masks.
struct Share {
  std::vector<ChunkIndex> chunks;
  std::vector<std::size_t> masks;
};

/// How a message's chunks w become shares x, such that H·x = w.
struct ShareCode {
  std::vector<Share> shares;
  /// The rows of H: for each chunk, the shares whose XOR it is.
  std::vector<std::vector<std::size_t>> parity;

  [[nodiscard]] std::size_t mask_count() const { return shares.size() - parity.size(); }
};

/// A code in which any `chunks` cyclically adjacent columns of H are independent.
/// With as many shares as chunks, each share is just its chunk.
ShareCode share_code(std::size_t chunks, std::size_t shares);

}  // namespace dapac
