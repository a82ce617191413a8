#pragma once

#include <boost/dynamic_bitset.hpp>
#include <cstdint>

namespace dapac {

/// A vector over GF(2).
using Bits = boost::dynamic_bitset<std::uint64_t>;

template <class Visit>
void for_each_one(const Bits& bits, Visit visit) {
  for (auto at = bits.find_first(); at != Bits::npos; at = bits.find_next(at)) visit(at);
}

}  // namespace dapac
