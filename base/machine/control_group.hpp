#pragma once

#include <filesystem>
#include <optional>

namespace dapac {

/// The tightest limits of the process's control groups and of all above them.
struct GroupLimits {
  std::optional<std::uint64_t> memory_bytes;
  /// The CPU quota, rounded up.
  std::optional<std::uint64_t> cores;
};

/// Reads version 1 and version 2, from their usual places under `root`.
GroupLimits control_group_limits(const std::filesystem::path& root);

inline const GroupLimits& control_group_limits() {
  static const auto own = control_group_limits("/");
  return own;
}

}  // namespace dapac
