#pragma once

#include <boost/dynamic_bitset.hpp>
#include <cstdint>
#include <string>

namespace dapac {

/// A vector over GF(2).
using Bits = boost::dynamic_bitset<std::uint64_t>;

template <class Visit>
void for_each_one(const Bits& bits, Visit visit) {
  for (auto at = bits.find_first(); at != Bits::npos; at = bits.find_next(at)) visit(at);
}

inline void append_bits(Bits& all, const Bits& more) {
  const auto start = all.size();
  all.resize(start + more.size());
  for_each_one(more, [&](std::size_t at) { all.set(start + at); });
}

/// Zeros and ones, with the first bit on the left.
inline std::string bits_text(const Bits& bits) {
  std::string text(bits.size(), '0');
  for_each_one(bits, [&](std::size_t at) { text[at] = '1'; });
  return text;
}

}  // namespace dapac
