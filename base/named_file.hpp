#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace dapac {

/// A file that a scenario names.
struct NamedFile {
  /// As the scenario spells it.
  std::string name;
  std::filesystem::path path;
  /// Set where the program already holds it. The path is then never opened.
  std::optional<std::string_view> content;
};

}  // namespace dapac
