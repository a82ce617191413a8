#pragma once

#include <map>
#include <optional>
#include <vector>

#include "protocol/common_randomness.hpp"

namespace dapac {

/// An unknown over GF(2): a chunk, or one stream of a series of pads or masks.
/// Chunks have no series, so they sort below all randomness.
struct Symbol {
  Series series = Series::none;
  std::uint64_t number = 0;
  auto operator<=>(const Symbol&) const = default;
};

/// A sum of distinct symbols, in rising order.
using Sum = std::vector<Symbol>;

/// Sparse Gaussian elimination, highest symbol first. Values may all be left empty.
class Eliminator {
 public:
  /// Adds the equation `terms` = `value`, and returns its pivot if it is news.
  std::optional<Symbol> add(const Sum& terms, Bytes value = {});
  /// The value of a sum that is not empty, if the equations decide it.
  [[nodiscard]] std::optional<Bytes> solve(const Sum& terms) const;
  /// What is left of a sum once every pivot is eliminated. It is empty if the sum is decided.
  [[nodiscard]] Sum remainder(const Sum& terms) const;
  /// The pivots that are chunks. No other chunk can be solved.
  [[nodiscard]] std::vector<Symbol> chunk_pivots() const;
  /// The equation that `pivot` leads.
  [[nodiscard]] Sum sum_led_by(Symbol pivot) const;

 private:
  /// Up to 64 neighbouring symbols of a sum. Elimination fills sums in, and these keep it quick.
  struct Block {
    Symbol first;
    std::uint64_t present = 0;
  };
  using Blocks = std::vector<Block>;
  struct Equation {
    Blocks sum;
    Bytes value;
  };

  static Blocks blocks_of(const Sum& terms);
  static Symbol leader(const Blocks& sum);
  static void subtract(Blocks& sum, const Blocks& other, Blocks& scratch);
  /// Subtracts known equations while one has the leading symbol, and returns their values.
  std::vector<const Bytes*> reduce(Blocks& sum) const;

  std::map<Symbol, Equation> by_pivot_;
};

}  // namespace dapac
