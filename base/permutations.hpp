#pragma once

#include <variant>
#include <vector>

#include "base/random.hpp"

namespace dapac {

/// Many independent uniform permutations of 0 to `size` − 1, each drawn only as far as is asked
/// for.
class Permutations {
 public:
  Permutations(std::size_t count, std::size_t size);
  /// The most memory that they hold.
  static std::size_t bytes_for(std::size_t count, std::size_t size);

  /// Where the permutation with this number sends `slot`.
  std::size_t at(std::size_t number, std::size_t slot, Random& random);

 private:
  template <class T>
  using Buffer = std::vector<T, BufferAllocator<T>>;

  /// A permutation, and then how many of its slots are drawn.
  template <class Cell>
  std::span<Cell> table_of(Buffer<Cell>& tables, std::size_t number);

  std::size_t size_;
  /// Each permutation's table, from 1. Many are never used, and get none.
  Buffer<std::uint32_t> table_numbers_;
  std::uint32_t table_count_ = 0;
  /// Millions of tables rival the database, so they are as narrow as can be.
  std::variant<Buffer<std::uint8_t>, Buffer<std::uint16_t>> tables_;
};

}  // namespace dapac
