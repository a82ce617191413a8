#include "protocol/user_randomness.hpp"

#include <limits>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace dapac {
namespace {

std::size_t permuted_messages(const Scheme& scheme) {
  return scheme.users_pick_chunks() ? scheme.shape().policy_count() : 0;
}

bool has_narrow_cells(const Scheme& scheme) {
  return scheme.chunk_count() <= std::numeric_limits<std::uint8_t>::max();
}

}  // namespace

FairRandomness::FairRandomness(const Scheme& scheme, Random& random)
    : random_(random),
      chunk_count_(scheme.chunk_count()),
      table_numbers_(permuted_messages(scheme), 0) {
  if (!has_narrow_cells(scheme)) tables_ = Buffer<std::uint16_t>();
  std::visit([&](auto& tables) { tables.resize(table_numbers_.size() * (chunk_count_ + 1)); },
             tables_);
}

std::size_t FairRandomness::bytes_for(const Scheme& scheme) {
  const auto table_bytes = (scheme.chunk_count() + 1) * (has_narrow_cells(scheme) ? 1 : 2);
  return permuted_messages(scheme) * (sizeof(std::uint32_t) + table_bytes);
}

/// A Fisher–Yates shuffle, taken only as far as is asked for.
template <class Cell>
ChunkIndex FairRandomness::shuffle_to(Buffer<Cell>& tables, Policy message, std::size_t slot) {
  const auto count = chunk_count_;
  // A row's messages come at a steady stride, and each one's table is far from the cache.
  const std::size_t stride = raw(message) - raw(std::exchange(last_, message));
  if (const auto far = raw(message) + 32 * stride; far < table_numbers_.size()) {
    __builtin_prefetch(&table_numbers_[far]);
    const auto near = table_numbers_[raw(message) + 16 * stride];
    if (near != 0) __builtin_prefetch(&tables[(near - 1) * (count + 1)]);
  }

  auto& number = table_numbers_.at(raw(message));
  const bool is_new = number == 0;
  if (is_new) number = ++table_count_;
  const auto table = std::span(tables).subspan((number - 1) * (count + 1), count + 1);
  if (is_new) std::iota(table.begin(), table.end(), Cell{0});
  std::size_t drawn = is_new ? 0 : table.back();
  for (; drawn <= slot; ++drawn) {
    std::swap(table[drawn], table[drawn + random_.below(count - drawn)]);
  }
  table.back() = static_cast<Cell>(drawn);
  return as<ChunkIndex>(table[slot]);
}

ChunkIndex FairRandomness::permute(Policy message, std::size_t slot) {
  if (slot >= chunk_count_) throw std::logic_error("a message has no unused chunk left");
  return std::visit([&](auto& tables) { return shuffle_to(tables, message, slot); }, tables_);
}

}  // namespace dapac
