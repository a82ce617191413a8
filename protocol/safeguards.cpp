#include "protocol/safeguards.hpp"

#include <algorithm>

namespace dapac {

bool all_distinct(std::span<Type> types) {
  std::ranges::sort(types);
  return std::ranges::adjacent_find(types) == types.end();
}

}  // namespace dapac
