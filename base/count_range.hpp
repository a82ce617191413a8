#pragma once

#include <cstdint>
#include <limits>

namespace dapac {

/// The whole numbers from `least` to `most`, both included.
struct CountRange {
  std::uint64_t least = 0;
  std::uint64_t most = std::numeric_limits<std::uint64_t>::max();

  [[nodiscard]] std::uint64_t count() const { return most - least + 1; }
};

}  // namespace dapac
