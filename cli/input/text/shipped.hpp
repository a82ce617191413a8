#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace dapac {

struct ShippedFile {
  /// Where it is installed under share/dapac, as in `scenarios/paper.yaml` or
  /// `schemes/central.yaml`.
  std::string_view path;
  std::string_view text;
};

/// What cmake/embed.cmake builds in. Each folder's files are in order of name.
std::span<const ShippedFile> shipped_files();

inline std::optional<std::string_view> shipped_text(std::string_view path) {
  for (const auto& file : shipped_files()) {
    if (file.path == path) return file.text;
  }
  return std::nullopt;
}

/// The names of the YAML files that lie directly in a folder, such as `schemes/`.
inline std::vector<std::string_view> shipped_names(std::string_view folder) {
  constexpr std::string_view ending = ".yaml";
  std::vector<std::string_view> names;
  for (const auto& [path, text] : shipped_files()) {
    if (path.starts_with(folder) && path.ends_with(ending) && path.rfind('/') < folder.size()) {
      names.push_back(path.substr(folder.size(), path.size() - folder.size() - ending.size()));
    }
  }
  return names;
}

}  // namespace dapac
