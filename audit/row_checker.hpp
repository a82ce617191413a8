#pragma once

#include "audit/equation.hpp"
#include "protocol/server.hpp"

namespace dapac {

/// Part of a row. It starts at a multiple of 16 bytes.
struct ByteRange {
  std::size_t offset = 0;
  std::size_t length = 0;
};

/// Works out what the audit's equation says that an answered row must be. It is slow and plain on
/// purpose: it shares neither the servers' XOR kernel nor their library for AES.
class RowChecker {
 public:
  explicit RowChecker(const Deployment& deployment) : deployment_(deployment) {}

  /// The first offset within `ranges` at which `answered` is not what the equation gives.
  [[nodiscard]] std::optional<std::size_t> first_difference(
      const ServedQuery& served, const Row& row, ByteView answered,
      std::span<const ByteRange> ranges) const;

 private:
  /// Nothing if `series` is not the one that `naming` gives this retrieval.
  [[nodiscard]] std::optional<Key> key_of(Series series, Naming naming,
                                          RetrievalId retrieval) const;

  const Deployment& deployment_;
};

}  // namespace dapac
