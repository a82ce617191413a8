#pragma once

#include <boost/container/static_vector.hpp>
#include <map>
#include <optional>
#include <vector>

#include "adversary/secrecy/measures/columns.hpp"

namespace dapac {

/// Gaussian elimination on packed bits, randomness first. Values may all be left empty.
class Eliminator {
 public:
  /// Adds the equation `terms` = `value`, and returns its pivot unless it follows from the earlier
  /// ones.
  std::optional<Symbol> add(const Sum& terms, Bytes value = {});
  /// The value of a sum that is not empty, if the equations decide it.
  [[nodiscard]] std::optional<Bytes> solve(const Sum& terms) const;
  /// What is left of a sum once every pivot is eliminated. It is empty if the sum is decided.
  [[nodiscard]] Sum remainder(const Sum& terms) const;
  /// Whether any equation that it was given had one of these terms.
  [[nodiscard]] bool mentions(const Sum& terms) const;
  /// The pivots that are chunks, in order. No other chunk can be solved.
  [[nodiscard]] std::vector<Symbol> chunk_pivots() const;
  /// Those of them that are solved, and about one in 65,536 of the rest. It takes one pass over the
  /// equations, where `solve` may take one for each.
  [[nodiscard]] std::vector<Symbol> likely_solved() const;
  /// The equation that `pivot` leads.
  [[nodiscard]] Sum sum_led_by(Symbol pivot) const;
  /// About how much memory it holds.
  [[nodiscard]] std::size_t bytes() const { return bytes_ + columns_.bytes(); }

 private:
  using Places = boost::container::static_vector<std::uint16_t, Line::width>;
  /// All of an equation below its highest line, which alone decides what a sum needs.
  struct Tail {
    /// Its place in `Pivots::layouts`.
    std::size_t layout;
    std::vector<Line> lines;
    Bytes value;
  };
  /// The equations whose pivots lie in one line.
  struct Pivots {
    /// For each column, its equation's place from 1, or 0.
    std::array<std::uint16_t, Line::width> places{};
    std::vector<Line> heads;
    /// The word of each head that holds its pivot, close together since each choice waits for one.
    std::vector<std::uint64_t> leads;
    std::vector<Tail> tails;
    /// Where tails' lines start. Those that share a layout are folded in one pass.
    std::vector<std::vector<Column>> layouts;

    /// Subtracts heads while one has the leading bit, and returns their places from 0.
    [[nodiscard]] Places subtract_heads(Line& head) const;
    void subtract_tails(const Places& chosen, PackedSum& sum) const;
    /// Calls `visit(start, line)` for the equation that this bit of the line at `start` leads.
    void for_each_line(Column start, std::size_t bit, const auto& visit) const;
  };
  using Values = std::vector<const std::uint8_t*>;

  /// Subtracts equations while one has the leading column, and lists any values that they have.
  void reduce(PackedSum& sum, Values& values) const;

  Columns columns_;
  std::map<Column, Pivots> by_line_;
  std::size_t value_bytes_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace dapac
