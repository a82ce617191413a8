#pragma once

#include "adversary/secrecy/measures/held_keys.hpp"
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

  /// Whether the answer has just the key that it should, or none if it should have none.
  [[nodiscard]] bool has_right_key(const ServedQuery& served, const Answer& answer) const;

 private:
  using KeysByValue = std::map<std::pair<ServerId, Value>, Key>;

  [[nodiscard]] Key key_for_value(RetrievalId retrieval, ServerId attribute, Value value) const;
  /// `known` spares it deriving the same few keys for each message.
  [[nodiscard]] Key key_of_lock(LockStream lock, RetrievalId retrieval, KeysByValue& known) const;
  /// Nothing if `series` is not the one that `naming` gives this retrieval.
  [[nodiscard]] std::optional<Key> key_of(Series series, Naming naming,
                                          RetrievalId retrieval) const;

  const Deployment& deployment_;
};

}  // namespace dapac
