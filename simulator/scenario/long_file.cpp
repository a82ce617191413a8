#include "simulator/scenario/long_file.hpp"
#include <fmt/format.h>
#include "base/text/wording.hpp"

namespace dapac {

namespace {

/// Less is not worth a user's attention.
constexpr std::size_t least_saving = 1024;

bool holds(const MessageLayout& layout, std::size_t entry) {
  return index_of(layout.files, entry, &MessageLayout::PlacedFile::entry).has_value();
}

/// The length of the messages if the file's entries were gone.
std::size_t length_without(const Scenario& scenario, const DataFile& gone) {
  auto others = scenario.files;
  std::erase_if(others,
                [&](const DataFile& file) { return file.normal_path() == gone.normal_path(); });
  const FileMap map(scenario.scheme.shape(), others, scenario.bundles);
  return scenario.message_bytes_for(map.longest_bytes());
}

}  // namespace

std::optional<std::string> long_file_remark(const Scenario& scenario) {
  const auto& map = scenario.file_map;
  if (map.by_path().size() < 2) return std::nullopt;
  const auto longest = std::ranges::max_element(scenario.files, {}, &DataFile::bytes);
  // No file can halve the length unless it takes about half of it.
  if (longest->bytes < std::max(scenario.message_bytes / 3, least_saving)) return std::nullopt;
  const auto entry = map.by_path().at(longest->normal_path());
  const auto holding =
      transformed(map.layouts(), [&](const MessageLayout& layout) { return holds(layout, entry); });
  const auto& numbers = *map.numbers();
  const bool by_users = !scenario.users.empty();
  const auto all = by_users ? scenario.users.size() : numbers.size();
  std::size_t readers = 0;
  for (std::size_t at = 0; at < all; ++at) {
    if (holding[numbers[by_users ? raw(scenario.users[at].policy) : at]]) ++readers;
  }
  if (2 * readers >= all) return std::nullopt;
  const auto without = length_without(scenario, *longest);
  if (scenario.message_bytes < std::max(2 * without, without + least_saving)) return std::nullopt;
  return fmt::format(
      "Files: {} makes every message {} long, although it is for only {} of {}; without it they "
      "would be {}.",
      longest->source.name, size_text(scenario.message_bytes), count_text(readers, ""),
      by_users ? count_text(all, "named user") : count_text(all, "policy", "policies"),
      size_text(without));
}

}  // namespace dapac
