#include "protocol/shape.hpp"

#include <set>
#include <stdexcept>
#include <utility>

namespace dapac {

bool Shape::fits(std::span<const std::size_t> sizes) {
  std::size_t policies = 1;
  for (const auto size : sizes) {
    if (size < 2 || size > max_values || policies * size > max_policies) return false;
    policies *= size;
  }
  return sizes.size() >= 2;
}

Shape::Shape(std::vector<std::size_t> sizes)
    : sizes_(std::move(sizes)), strides_(sizes_.size(), 1) {
  if (!fits(sizes_)) throw std::invalid_argument("the attributes are outside the limits");
  for (auto at = sizes_.size() - 1; at > 0; --at) strides_[at - 1] = strides_[at] * sizes_[at];
}

Policy Shape::first_like(Policy policy, ServerSet attributes) const {
  if (attributes == all()) return policy;
  std::size_t rank = 0;
  for (auto left = raw(attributes); left != 0; left &= left - 1) {
    const auto attribute = static_cast<ServerId>(std::countr_zero(left));
    rank += raw(value(policy, attribute)) * stride(attribute);
  }
  return as<Policy>(rank);
}

ServerSet Shape::differing(Policy one, Policy other) const {
  ServerSet attributes{};
  for (const auto attribute : servers()) {
    if (value(one, attribute) != value(other, attribute)) attributes = attributes | only(attribute);
  }
  return attributes;
}

std::vector<Policy> Shape::all_like(Policy policy, ServerSet attributes) const {
  const auto first = first_like(policy, attributes);
  std::vector<Policy> like;
  for (const auto other : policies()) {
    if (first_like(other, attributes) == first) like.push_back(other);
  }
  return like;
}

std::vector<ServerSet> sets_of_size(std::size_t size, std::size_t count, std::size_t most) {
  std::vector<ServerSet> sets;
  std::vector<char> chosen(size, 1);
  chosen.resize(count, 0);
  for (bool has_more = true; has_more && sets.size() < most;
       has_more = std::ranges::prev_permutation(chosen).found) {
    auto& set = sets.emplace_back();
    for (const auto server : each<ServerId>(count)) {
      if (chosen[raw(server)] != 0) set = set | only(server);
    }
  }
  return sets;
}

void sort_smallest_first(std::vector<ServerSet>& sets) {
  std::ranges::sort(sets, {},
                    [](ServerSet set) { return std::pair(std::popcount(raw(set)), members(set)); });
}

std::vector<ServerSet> minimal_sets(ServerSet among, const std::function<bool(ServerSet)>& passes) {
  std::vector<ServerSet> found;
  // Those of one size that fail, and all of whose parts fail.
  for (std::set<ServerSet> failing{ServerSet{}}; !failing.empty();) {
    std::set<ServerSet> larger;
    for (const auto set : failing) {
      for (const auto added :
           members(among - first_servers(static_cast<std::size_t>(std::bit_width(raw(set)))))) {
        const auto grown = set | only(added);
        const auto fails_without = [&](ServerId one) {
          return failing.contains(grown - only(one));
        };
        if (!std::ranges::all_of(members(set), fails_without)) continue;
        if (passes(grown)) {
          found.push_back(grown);
        } else {
          larger.insert(grown);
        }
      }
    }
    failing = std::move(larger);
  }
  sort_smallest_first(found);
  return found;
}

}  // namespace dapac
