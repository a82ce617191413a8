#pragma once

#include <vector>

#include "base/random.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// Everything that a user draws at random in one retrieval.
class Chance {
 public:
  Chance() = default;
  Chance(const Chance&) = delete;
  Chance& operator=(const Chance&) = delete;
  virtual ~Chance() = default;

  virtual Bits flip_coins(std::size_t count) = 0;
  /// Where the permutation of `message` sends `slot`.
  virtual ChunkIndex permute(Policy message, std::size_t slot) = 0;
};

/// Fair coins, and an independent uniform permutation for each message.
class FairChance final : public Chance {
 public:
  FairChance(const Scheme& scheme, Random& random);

  Bits flip_coins(std::size_t count) override { return random_.bits(count); }
  ChunkIndex permute(Policy message, std::size_t slot) override;

 private:
  Random& random_;
  std::size_t chunk_count_;
  /// For each message, how many slots are drawn. Most never are, and its table is unset until then.
  std::vector<std::uint16_t> drawn_;
  std::vector<std::uint16_t, BufferAllocator<std::uint16_t>> tables_;
  Policy last_{};
};

}  // namespace dapac
