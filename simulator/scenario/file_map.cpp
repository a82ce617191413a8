#include "simulator/scenario/file_map.hpp"

#include <numeric>
#include <set>

#include "protocol/database.hpp"

namespace dapac {
namespace {

using Entries = std::vector<std::size_t>;

/// Numbers lists of entries in the order in which they come up.
struct EntryLists {
  std::uint32_t number_of(const Entries& entries) {
    const auto [known, is_new] = numbers.try_emplace(entries, lists.size());
    if (is_new) lists.push_back(entries);
    return known->second;
  }

  std::map<Entries, std::uint32_t> numbers;
  std::vector<Entries> lists;
};

/// Sets each policy's number to that of the entries which match it. Without bundles, an entry
/// displaces those whose patterns it lies inside.
std::vector<Entries> match(const Shape& shape, std::span<const DataFile> entries, bool bundles,
                           std::vector<std::uint32_t>& numbers) {
  // In this order, every entry that a pattern can displace is in the lists before it.
  Entries widest_first(entries.size());
  std::iota(widest_first.begin(), widest_first.end(), 0);
  std::ranges::stable_sort(widest_first, std::greater{}, [&](std::size_t entry) {
    return entries[entry].policies.policy_count();
  });
  EntryLists matches;
  matches.number_of({});
  for (const auto entry : widest_first) {
    const auto& pattern = entries[entry].policies;
    const auto is_displaced = [&](std::size_t other) {
      return !bundles && pattern.policy_count() < entries[other].policies.policy_count() &&
             pattern.lies_inside(entries[other].policies);
    };
    // Policies with the same list get the same new one, so each list is extended only once.
    std::map<std::uint32_t, std::uint32_t> with_entry;
    pattern.for_each_policy(shape, [&](Policy policy) {
      auto& number = numbers[raw(policy)];
      const auto [next, is_new] = with_entry.try_emplace(number);
      if (is_new) {
        auto list = matches.lists[number];
        std::erase_if(list, is_displaced);
        list.insert(std::ranges::upper_bound(list, entry), entry);
        next->second = matches.number_of(list);
      }
      number = next->second;
    });
  }
  return std::move(matches.lists);
}

MessageLayout lay_out(std::span<const DataFile> entries, const Entries& files, bool bundles,
                      Policy first) {
  MessageLayout layout{{}, file_header_bytes, first};
  for (const auto entry : files) {
    if (bundles) layout.bytes += 2 * file_header_bytes + entries[entry].source.name.size();
    layout.files.push_back({entry, layout.bytes});
    layout.bytes += entries[entry].bytes;
  }
  return layout;
}

}  // namespace

FileMap::FileMap(const Shape& shape, std::span<const DataFile> entries, bool bundles) {
  Entries first_of_path;
  for (const auto& entry : entries) {
    first_of_path.push_back(
        by_path_.try_emplace(entry.normal_path(), first_of_path.size()).first->second);
  }
  std::vector<std::uint32_t> numbers(shape.policy_count());
  const auto matches = match(shape, entries, bundles, numbers);
  std::vector<std::optional<std::uint32_t>> layout_of_match(matches.size());
  EntryLists distinct;
  for (const auto policy : shape.policies()) {
    const auto& matching = matches[numbers[raw(policy)]];
    auto& layout = layout_of_match[numbers[raw(policy)]];
    if (!layout) {
      std::set<std::size_t> files;
      for (const auto entry : matching) {
        files.insert(first_of_path[entry]);
        if (!bundles && files.size() > 1 && !ambiguity_) {
          ambiguity_ = {matching.front(), entry, policy};
        }
      }
      layout = distinct.number_of({files.begin(), files.end()});
      if (*layout == layouts_.size()) {
        layouts_.push_back(lay_out(entries, distinct.lists.back(), bundles, policy));
      }
    }
    // Until here this was the number of the policy's matches. From now on it is that of its layout.
    numbers[raw(policy)] = *layout;
  }
  numbers_ = std::make_shared<const std::vector<std::uint32_t>>(std::move(numbers));
}

}  // namespace dapac
