#include "base/random.hpp"

#include <bit>
#include <boost/endian/conversion.hpp>

namespace dapac {

Key seeded_key(Seed seed, std::string_view purpose, std::uint64_t actor) {
  return derive(Key{}, purpose, {raw(seed), actor});
}

std::uint32_t Random::half_word() {
  if (used_bytes_ == buffer_.size()) {
    fill_with_stream(key_, {0, drawn_bytes_}, buffer_);
    drawn_bytes_ += buffer_.size();
    used_bytes_ = 0;
  }
  used_bytes_ += 4;
  return boost::endian::load_little_u32(&buffer_[used_bytes_ - 4]);
}

std::uint64_t Random::word() {
  const std::uint64_t low = half_word();
  return low | std::uint64_t{half_word()} << 32;
}

std::uint64_t Random::below(std::uint64_t bound) {
  constexpr std::uint64_t range = std::uint64_t{1} << 32;
  if (bound > range) {
    for (;;) {
      const auto draw = word() >> std::countl_zero(bound);
      if (draw < bound) return draw;
    }
  }
  // Scaling needs no division, and only the few draws that would make it uneven are redrawn.
  for (;;) {
    const auto scaled = half_word() * bound;
    const auto remainder = scaled % range;
    if (remainder >= bound || remainder >= range % bound) return scaled / range;
  }
}

Bits Random::bits(std::size_t count) {
  Bits bits;
  bits.reserve(count);
  while (bits.size() < count) bits.append(word());
  bits.resize(count);
  return bits;
}

}  // namespace dapac
