#include "base/permutations.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace dapac {
namespace {

bool fits_a_byte(std::size_t size) { return size <= std::numeric_limits<std::uint8_t>::max(); }

/// A Fisher–Yates shuffle, taken as far as `slot`.
template <class Cell>
std::size_t shuffle_to(std::span<Cell> table, std::size_t slot, Random& random) {
  const auto size = table.size() - 1;
  for (auto& drawn = table.back(); drawn <= slot; ++drawn) {
    std::swap(table[drawn], table[drawn + random.below(size - drawn)]);
  }
  return table[slot];
}

}  // namespace

Permutations::Permutations(std::size_t count, std::size_t size)
    : size_(size), table_numbers_(count, 0) {
  if (!fits_a_byte(size)) tables_ = Buffer<std::uint16_t>();
  std::visit([&](auto& tables) { tables.resize(count * (size + 1)); }, tables_);
}

std::size_t Permutations::bytes_for(std::size_t count, std::size_t size) {
  return count * (sizeof(std::uint32_t) + (size + 1) * (fits_a_byte(size) ? 1 : 2));
}

template <class Cell>
std::span<Cell> Permutations::table_of(Buffer<Cell>& tables, std::size_t number) {
  auto& table_number = table_numbers_.at(number);
  const bool is_new = table_number == 0;
  if (is_new) table_number = ++table_count_;
  const auto table = std::span(tables).subspan((table_number - 1) * (size_ + 1), size_ + 1);
  if (is_new) {
    std::iota(table.begin(), table.end(), Cell{0});
    table.back() = 0;
  }
  return table;
}

std::size_t Permutations::at(std::size_t number, std::size_t slot, Random& random) {
  if (slot >= size_) throw std::logic_error("a permutation has no such slot");
  return std::visit(
      [&](auto& tables) { return shuffle_to(table_of(tables, number), slot, random); }, tables_);
}

}  // namespace dapac
