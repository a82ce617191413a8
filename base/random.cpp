#include "base/random.hpp"

#include <bit>

namespace dapac {

Key seeded_key(Seed seed, std::string_view purpose, std::uint64_t actor) {
  return derive(Key{}, purpose, {raw(seed), actor});
}

void Random::refill() {
  fill_with_stream(key_, {0, drawn_bytes_}, buffer_);
  drawn_bytes_ += buffer_.size();
  used_bytes_ = 0;
}

std::uint64_t Random::word() {
  const std::uint64_t low = half_word();
  return low | std::uint64_t{half_word()} << 32;
}

std::uint64_t Random::below_large(std::uint64_t bound) {
  for (;;) {
    const auto draw = word() >> std::countl_zero(bound);
    if (draw < bound) return draw;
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
