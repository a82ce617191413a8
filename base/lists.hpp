#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <ranges>
#include <vector>

// What C++20's ranges lack.
namespace dapac {

/// `make(item)` for each item, in order.
template <std::ranges::range Items, class Make>
auto transformed(Items&& items, Make make) {
  std::vector<std::decay_t<std::invoke_result_t<Make&, std::ranges::range_reference_t<Items>>>> all;
  if constexpr (std::ranges::sized_range<Items>) all.reserve(std::ranges::size(items));
  for (auto&& item : items) all.push_back(std::invoke(make, item));
  return all;
}

template <class Key = std::identity>
std::optional<std::size_t> index_of(const auto& items, const auto& wanted, Key key = {}) {
  const auto found = std::ranges::find(items, wanted, key);
  if (found == std::end(items)) return std::nullopt;
  return static_cast<std::size_t>(std::distance(std::begin(items), found));
}

/// A map's value for a key, or an empty one.
template <class Map>
typename Map::mapped_type value_at(const Map& map, const typename Map::key_type& key) {
  const auto found = map.find(key);
  return found == map.end() ? typename Map::mapped_type{} : found->second;
}

}  // namespace dapac
