#pragma once

#include <map>

#include "base/named_file.hpp"
#include "cli/input/text/source.hpp"

namespace dapac {

/// Where the files that a scenario names are looked up.
struct FileLookup {
  /// Paths start here. With none, no path is ever opened.
  std::optional<std::filesystem::path> folder;
  /// These come first. Their contents must outlive whatever is read from the lookup.
  std::map<std::string, std::string_view> held{};
  /// Reading a long file stops if the program comes to hold more memory than this.
  std::uint64_t process_bytes = UINT64_MAX;

  /// The files beside the built-in scenarios, and then the working directory.
  static FileLookup shipped();

  /// Throws `BadValue` if there is no such file.
  [[nodiscard]] NamedFile find(const std::string& name) const;
};

Source source_of(const NamedFile& file, std::size_t most_bytes = max_scenario_bytes);

}  // namespace dapac
