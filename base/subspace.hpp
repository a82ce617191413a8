#pragma once

#include <map>

#include "base/bits.hpp"

namespace dapac {

/// The span of some vectors of one length over GF(2).
class Subspace {
 public:
  /// The one vector that stands for the whole coset of `vector`; zero inside the subspace.
  [[nodiscard]] Bits coset_of(Bits vector) const {
    // A row has no bit below its pivot, so one pass from the lowest bit clears every pivot.
    for (auto at = vector.find_first(); at != Bits::npos; at = vector.find_next(at)) {
      if (const auto row = by_pivot_.find(at); row != by_pivot_.end()) vector ^= row->second;
    }
    return vector;
  }

  void add(const Bits& vector) {
    if (dimension() == vector.size()) return;
    auto rest = coset_of(vector);
    if (const auto pivot = rest.find_first(); pivot != Bits::npos) {
      by_pivot_.emplace(pivot, std::move(rest));
    }
  }

  [[nodiscard]] std::size_t dimension() const { return by_pivot_.size(); }

  /// Each vector of a basis, by its first bit.
  [[nodiscard]] const std::map<std::size_t, Bits>& basis() const { return by_pivot_; }

  bool operator==(const Subspace& other) const {
    for (const auto& [pivot, row] : by_pivot_) {
      if (other.coset_of(row).any()) return false;
    }
    return dimension() == other.dimension();
  }

 private:
  std::map<std::size_t, Bits> by_pivot_;
};

}  // namespace dapac
