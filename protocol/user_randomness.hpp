#pragma once

#include <vector>

#include "base/permutations.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// Everything that a user draws at random in one retrieval.
class UserRandomness {
 public:
  UserRandomness() = default;
  UserRandomness(const UserRandomness&) = delete;
  UserRandomness& operator=(const UserRandomness&) = delete;
  virtual ~UserRandomness() = default;

  virtual Bits flip_coins(std::size_t count) = 0;
  /// Where the permutation of `message` sends `slot`.
  virtual ChunkIndex permute(Policy message, std::size_t slot) = 0;
};

/// Fair coins, and an independent uniform permutation for each message.
class FairRandomness : public UserRandomness {
 public:
  FairRandomness(const Scheme& scheme, Random& random)
      : random_(random), permutations_(permuted_messages(scheme), scheme.chunk_count()) {}

  /// The most memory that one holds.
  static std::size_t bytes_for(const Scheme& scheme) {
    return Permutations::bytes_for(permuted_messages(scheme), scheme.chunk_count());
  }

  Bits flip_coins(std::size_t count) override { return random_.bits(count); }
  ChunkIndex permute(Policy message, std::size_t slot) override {
    return as<ChunkIndex>(permutations_.at(raw(message), slot, random_));
  }

 private:
  static std::size_t permuted_messages(const Scheme& scheme) {
    return scheme.users_pick_chunks() ? scheme.shape().policy_count() : 0;
  }

  Random& random_;
  Permutations permutations_;
};

}  // namespace dapac
