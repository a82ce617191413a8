#pragma once

#include <filesystem>
#include <vector>

// The certificates of one cluster. Its authority signs two and is then thrown away.
namespace dapac {

enum class ClusterRole : std::uint8_t { coordinator, worker };

struct KeyFiles {
  KeyFiles(const std::filesystem::path& folder, ClusterRole role);

  std::filesystem::path authority;
  std::filesystem::path certificate;
  std::filesystem::path key;
};

/// Returns the files that it wrote. Throws `InputError` if one of them exists.
std::vector<std::filesystem::path> make_cluster_keys(const std::filesystem::path& folder);

/// Throws `InputError` unless the files are sound and belong together.
KeyFiles checked_keys(const std::filesystem::path& folder, ClusterRole role);

}  // namespace dapac
