#pragma once

#include <algorithm>
#include <boost/dynamic_bitset.hpp>
#include <boost/iterator/function_output_iterator.hpp>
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
  const auto size = all.size() + more.size();
  // Whole words go on at once, and the spare bits of the last are cut off again.
  boost::to_block_range(
      more, boost::make_function_output_iterator([&](std::uint64_t word) { all.append(word); }));
  all.resize(size);
}

/// Zeros and ones, with the first bit on the left.
inline std::string bits_text(const Bits& bits) {
  std::string text(bits.size(), '0');
  for_each_one(bits, [&](std::size_t at) { text[at] = '1'; });
  return text;
}

/// Sorts `terms` and cancels those that come in pairs.
template <class Terms>
void cancel_pairs(Terms& terms) {
  if (!std::is_sorted(terms.begin(), terms.end())) std::sort(terms.begin(), terms.end());
  // The terms before `kept` are a stack. Equal terms are adjacent, so each cancels the top or goes
  // on it.
  auto kept = terms.begin();
  for (const auto& term : terms) {
    if (kept != terms.begin() && *(kept - 1) == term) {
      --kept;
    } else {
      *kept++ = term;
    }
  }
  terms.erase(kept, terms.end());
}

}  // namespace dapac
