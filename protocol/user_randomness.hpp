#pragma once

#include <variant>
#include <vector>

#include "base/random.hpp"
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
class FairRandomness final : public UserRandomness {
 public:
  FairRandomness(const Scheme& scheme, Random& random);
  /// The most memory that one holds.
  static std::size_t bytes_for(const Scheme& scheme);

  Bits flip_coins(std::size_t count) override { return random_.bits(count); }
  ChunkIndex permute(Policy message, std::size_t slot) override;

 private:
  template <class T>
  using Buffer = std::vector<T, BufferAllocator<T>>;

  template <class Cell>
  ChunkIndex shuffle_to(Buffer<Cell>& tables, Policy message, std::size_t slot);

  Random& random_;
  std::size_t chunk_count_;
  /// Each message's table, from 1. Many are in no row, and never get one.
  Buffer<std::uint32_t> table_numbers_;
  std::uint32_t table_count_ = 0;
  /// A table is a permutation, and then how many of its slots are drawn. With millions of messages
  /// they rival the database, so they are as narrow as can be.
  std::variant<Buffer<std::uint8_t>, Buffer<std::uint16_t>> tables_;
  Policy last_{};
};

}  // namespace dapac
