#pragma once

#include <string>
#include <vector>

#include "base/ids.hpp"

namespace dapac {

/// The chunks of one foreign message that a user solved for, and that match the stored bytes.
struct Loot {
  Policy message{};
  std::vector<ChunkIndex> chunks;
  /// How the first of them begins, as the user worked it out.
  std::string first_bytes;
};

}  // namespace dapac
