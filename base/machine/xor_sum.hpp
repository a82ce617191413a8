#pragma once

#include <vector>

#include "base/crypto.hpp"

namespace dapac {

/// A block of a sum stays in the cache from its first term to its last.
constexpr std::size_t block_bytes = 16384;

/// An XOR of stored bytes and of key streams, all of one length. Terms are only listed until
/// `write_to`, which adds them up block by block.
class XorSum {
 public:
  void add(ByteView bytes) { stored_.push_back(bytes.data()); }
  void add(const Key& key, std::uint64_t stream) { streams_.push_back({key, stream}); }
  [[nodiscard]] std::size_t term_count() const { return stored_.size() + streams_.size(); }
  /// Sets `out` to the sum, on up to `threads` threads, and forgets the terms.
  void write_to(ByteSpan out, std::size_t threads);

 private:
  struct KeyStream {
    Key key;
    std::uint64_t number = 0;
  };
  void write_block(ByteSpan block, std::size_t offset) const;

  std::vector<const std::uint8_t*> stored_;
  std::vector<KeyStream> streams_;
};

}  // namespace dapac
