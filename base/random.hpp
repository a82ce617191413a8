#pragma once

#include "base/bits.hpp"
#include "base/crypto.hpp"
#include "base/ids.hpp"

namespace dapac {

/// The key that a seed gives to one purpose and, where there are several, one actor.
Key seeded_key(Seed seed, std::string_view purpose, std::uint64_t actor = 0);

/// A stream of random numbers that is the same under every toolchain.
class Random {
 public:
  explicit Random(const Key& key) : key_(key) {}

  std::uint32_t half_word();
  std::uint64_t word();
  /// Exactly uniform on 0 to `bound` − 1.
  std::uint64_t below(std::uint64_t bound);
  Bits bits(std::size_t count);

 private:
  Key key_;
  std::array<std::uint8_t, 512> buffer_{};
  std::size_t used_bytes_ = buffer_.size();
  std::uint64_t drawn_bytes_ = 0;
};

}  // namespace dapac
