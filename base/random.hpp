#pragma once

#include <boost/endian/conversion.hpp>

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

  std::uint32_t half_word() {
    if (used_bytes_ == buffer_.size()) refill();
    used_bytes_ += 4;
    return boost::endian::load_little_u32(&buffer_[used_bytes_ - 4]);
  }
  std::uint64_t word();
  /// Exactly uniform on 0 to `bound` − 1.
  std::uint64_t below(std::uint64_t bound) {
    constexpr std::uint64_t range = std::uint64_t{1} << 32;
    if (bound > range) return below_large(bound);
    // Scaling needs no division, and only the few draws that would make it uneven are redrawn.
    for (;;) {
      const auto scaled = half_word() * bound;
      const auto remainder = scaled % range;
      if (remainder >= bound || remainder >= range % bound) return scaled / range;
    }
  }
  Bits bits(std::size_t count);

 private:
  void refill();
  std::uint64_t below_large(std::uint64_t bound);

  Key key_;
  std::array<std::uint8_t, 512> buffer_{};
  std::size_t used_bytes_ = buffer_.size();
  std::uint64_t drawn_bytes_ = 0;
};

}  // namespace dapac
