#include "protocol/chance.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

namespace dapac {

FairChance::FairChance(const Scheme& scheme, Random& random)
    : random_(random),
      chunk_count_(scheme.chunk_count()),
      drawn_(scheme.users_pick_chunks() ? scheme.shape().policy_count() : 0),
      tables_(drawn_.size() * chunk_count_) {}

ChunkIndex FairChance::permute(Policy message, std::size_t slot) {
  if (slot >= chunk_count_) throw std::logic_error("a message has no unused chunk left");
  // A row's messages come at a steady stride, and each one's table is far from the cache.
  const auto later = raw(message) + 16 * (raw(message) - raw(std::exchange(last_, message)));
  if (later < drawn_.size()) __builtin_prefetch(&tables_[later * chunk_count_]);
  auto& drawn = drawn_.at(raw(message));
  const auto permutation = std::span(tables_).subspan(raw(message) * chunk_count_, chunk_count_);
  if (drawn == 0) std::iota(permutation.begin(), permutation.end(), std::uint16_t{0});
  for (; drawn <= slot; ++drawn) {
    std::swap(permutation[drawn], permutation[drawn + random_.below(chunk_count_ - drawn)]);
  }
  return as<ChunkIndex>(permutation[slot]);
}

}  // namespace dapac
