#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <vector>

namespace dapac {

/// The finest partition of 0 to `count` − 1 that keeps the members of each list together.
template <class Lists>
std::vector<std::vector<std::size_t>> partition(std::size_t count, const Lists& lists) {
  boost::disjoint_sets_with_storage<> sets(count);
  for (const auto& list : lists) {
    for (const auto member : list) sets.union_set(list.front(), member);
  }
  std::map<std::size_t, std::size_t> part_of_root;
  std::vector<std::vector<std::size_t>> parts;
  for (std::size_t member = 0; member < count; ++member) {
    const auto [part, is_new] = part_of_root.try_emplace(sets.find_set(member), parts.size());
    if (is_new) parts.emplace_back();
    parts[part->second].push_back(member);
  }
  return parts;
}

}  // namespace dapac
