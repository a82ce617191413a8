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

/// The entries that match some policies: those of an earlier match, and one more. Whole lists would
/// take memory by the square of a bundle's files. Match 0 has no entry.
struct Match {
  std::uint32_t earlier = 0;
  std::size_t entry = 0;
};

/// Sets each policy's number to that of its match.
std::vector<Match> match(const Shape& shape, std::span<const DataFile> entries,
                         std::vector<std::uint32_t>& numbers) {
  // In this order, every entry that a pattern can displace comes before it.
  Entries widest_first(entries.size());
  std::iota(widest_first.begin(), widest_first.end(), 0);
  std::ranges::stable_sort(widest_first, std::greater{}, [&](std::size_t entry) {
    return entries[entry].policies.policy_count();
  });
  std::vector<Match> matches(1);
  for (const auto entry : widest_first) {
    // Policies with the same match get the same new one.
    std::map<std::uint32_t, std::uint32_t> with_entry;
    entries[entry].policies.for_each_policy(shape, [&](Policy policy) {
      auto& number = numbers[raw(policy)];
      const auto [next, is_new] = with_entry.try_emplace(number, matches.size());
      if (is_new) matches.push_back({number, entry});
      number = next->second;
    });
  }
  return matches;
}

/// In rising order. Without bundles, an entry displaces those whose patterns it lies inside.
Entries entries_of(std::span<const Match> matches, std::uint32_t number,
                   std::span<const DataFile> entries, bool bundles) {
  Entries narrowest_first;
  for (; number != 0; number = matches[number].earlier) {
    const auto& wide = entries[matches[number].entry].policies;
    const auto displaces = [&](std::size_t other) {
      const auto& narrow = entries[other].policies;
      return narrow.policy_count() < wide.policy_count() && narrow.lies_inside(wide);
    };
    if (bundles || std::ranges::none_of(narrowest_first, displaces)) {
      narrowest_first.push_back(matches[number].entry);
    }
  }
  std::ranges::sort(narrowest_first);
  return narrowest_first;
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
  const auto matches = match(shape, entries, numbers);
  std::vector<std::optional<std::uint32_t>> layout_of_match(matches.size());
  EntryLists distinct;
  for (const auto policy : shape.policies()) {
    auto& layout = layout_of_match[numbers[raw(policy)]];
    if (!layout) {
      const auto matching = entries_of(matches, numbers[raw(policy)], entries, bundles);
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
