#pragma once

#include "base/bits.hpp"
#include "protocol/description.hpp"

namespace dapac {

/// One for each server of a group of two or more: those that it has, or else the usual ones.
std::vector<Ask> asks_of(const Description::Group& group);

// A group as the engine has it: over GF(2), with each chunk, mask, share and row of the description
// cut into the field's parts. Part j of number n has the number n · parts + j.

struct BinaryShare {
  std::vector<ChunkIndex> chunks;
  std::vector<std::size_t> masks;
};

/// One row that a server is sent for each type.
struct BinaryAsk {
  ServerId server{};
  /// Which of that server's rows of the type it is.
  Part part{};
  /// A bit for each r. The server adds the same sum of the type's pads.
  Bits randoms;
  /// A bit for each share. A lone server's row is that share, and has no coefficients.
  Bits wanted;
};

/// Answers in whose XOR every r cancels, and so every pad. It leaves a sum of the wanted shares.
struct Cancellation {
  /// Places among the group's asks.
  std::vector<std::size_t> asks;
  Bits shares;
};

struct LinearGroup {
  LinearGroup(const Description::Group& described, Field field);

  /// How many rows of one type each server is sent.
  [[nodiscard]] std::size_t part_count() const { return parts_; }
  [[nodiscard]] std::size_t random_count() const { return asks.front().randoms.size(); }
  /// A basis of those among these servers' answers. Each ends with an answer that no other has.
  [[nodiscard]] std::vector<Cancellation> cancellations(ServerSet servers) const;
  /// Whether these servers' rows, set side by side, show where the e is.
  [[nodiscard]] bool is_exposed_to(ServerSet servers) const;

  std::vector<BinaryShare> shares;
  /// By server, and then by part.
  std::vector<BinaryAsk> asks;

 private:
  std::size_t parts_ = 1;
};

}  // namespace dapac
