#pragma once

#include <bit>
#include <map>
#include <optional>
#include <vector>

#include "protocol/common_randomness.hpp"

// How the audit packs sums into bits.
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

/// Where a symbol's bit lies.
struct Column {
  Series series = Series::none;
  std::uint64_t number = 0;
  auto operator<=>(const Column&) const = default;
};

/// A cache line of neighbouring columns.
struct alignas(64) Line {
  static constexpr std::size_t width = 512;
  std::array<std::uint64_t, width / 64> words{};

  void flip(std::size_t bit) { words[bit / 64] ^= std::uint64_t{1} << bit % 64; }
  void operator^=(const Line& other) {
    for (std::size_t at = 0; at < words.size(); ++at) words[at] ^= other.words[at];
  }
  [[nodiscard]] std::optional<std::size_t> highest() const;
  void for_each_one(const auto& visit) const {
    for (std::size_t at = 0; at < words.size(); ++at) {
      for (auto left = words[at]; left != 0; left &= left - 1) {
        visit(64 * at + static_cast<std::size_t>(std::countr_zero(left)));
      }
    }
  }
};

/// The lines that a sum touches, and the first column of each, in rising order.
struct PackedSum {
  std::vector<Column> starts;
  std::vector<Line> lines;

  void add(std::span<const Column> other_starts, std::span<const Line> other_lines);
  void drop_last() {
    starts.pop_back();
    lines.pop_back();
  }
};

/// Within each page of symbols, columns go in the order of first use. Symbols that are never
/// used then take no room, and sums about distant messages still stay apart.
class Columns {
 public:
  static constexpr std::size_t page_width = 4096;

  void admit(const Sum& new_symbols);
  /// Terms that were never admitted go to `new_symbols`.
  PackedSum pack(const Sum& terms, Sum& new_symbols) const;
  [[nodiscard]] Symbol symbol_at(Column line_start, std::size_t bit) const;
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  /// The offsets in their page of a symbol and of its column.
  using Entry = std::pair<std::uint16_t, std::uint16_t>;
  struct Page {
    /// Sorted by symbol.
    std::vector<Entry> columns;
    /// The offset of each column's symbol.
    std::vector<std::uint16_t> symbols;
  };

  std::map<Symbol, Page> pages_;
  std::size_t bytes_ = 0;
};

}  // namespace dapac
