#pragma once

#include <map>
#include <optional>
#include <vector>

#include "audit/columns.hpp"

namespace dapac {

/// Gaussian elimination on packed bits, randomness first. Values may all be left empty.
class Eliminator {
 public:
  /// Adds the equation `terms` = `value`, and returns its pivot if it is news.
  std::optional<Symbol> add(const Sum& terms, Bytes value = {});
  /// The value of a sum that is not empty, if the equations decide it.
  [[nodiscard]] std::optional<Bytes> solve(const Sum& terms) const;
  /// What is left of a sum once every pivot is eliminated. It is empty if the sum is decided.
  [[nodiscard]] Sum remainder(const Sum& terms) const;
  /// The pivots that are chunks, in order. No other chunk can be solved.
  [[nodiscard]] std::vector<Symbol> chunk_pivots() const;
  /// The equation that `pivot` leads.
  [[nodiscard]] Sum sum_led_by(Symbol pivot) const;
  /// About how much memory it holds.
  [[nodiscard]] std::size_t bytes() const { return bytes_ + columns_.bytes(); }

 private:
  /// The highest line is kept apart, since that alone decides which equations a sum needs.
  struct Equation {
    Line head;
    /// Shared between equations that have the same lines, which are then folded in one pass.
    std::shared_ptr<const std::vector<Column>> tail_starts;
    std::vector<Line> tail;
    Bytes value;
  };
  /// The equations whose pivots lie in one line.
  struct Pivots {
    std::vector<Equation> equations;
    /// For each column, its equation's place from 1, or 0.
    std::array<std::uint16_t, Line::width> places{};
  };
  using Used = std::vector<const Equation*>;

  /// Subtracts equations while one has the leading column, and adds them to `used`.
  void reduce(PackedSum& sum, Used& used) const;
  static void subtract_tails(PackedSum& sum, std::span<const Equation*> equations);
  static void add_values(const Used& used, Bytes& value);

  Columns columns_;
  std::map<Column, Pivots> by_line_;
  std::size_t bytes_ = 0;
};

}  // namespace dapac
