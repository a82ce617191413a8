#pragma once

#include <string>
#include <vector>

#include "adversary/secrecy/measures/equation.hpp"

namespace dapac {

/// The chunks of one foreign message that a user solved for, and that match the stored bytes.
struct StolenChunks {
  Policy message{};
  std::vector<ChunkIndex> chunks;
  /// How the first of them begins, as the user worked it out.
  std::string first_bytes;
  /// Where messages hold files: what those chunks give away, in a line for each file.
  std::string content{};
  /// Who has it, in a step of many users.
  std::string user{};
};

/// An XOR of chunks that a user worked out, none of which it has alone.
struct LeakedSum {
  ChunkSum chunks;
  std::string first_bytes;
};

}  // namespace dapac
