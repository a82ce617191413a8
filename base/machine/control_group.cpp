#include "base/machine/control_group.hpp"

#include <algorithm>
#include <fstream>

namespace dapac {
namespace {

void tighten(std::optional<std::uint64_t>& limit, std::uint64_t to) {
  limit = std::min(limit.value_or(to), to);
}

/// No limit is `max` or -1.
void read_limits(const std::filesystem::path& group, GroupLimits& limits) {
  for (const auto* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
    if (std::uint64_t bytes = 0; std::ifstream(group / name) >> bytes) {
      tighten(limits.memory_bytes, bytes);
    }
  }
  // Under version 1, only this shows the limit of a group above the top of a container's view.
  std::ifstream statistics(group / "memory.stat");
  std::string name;
  for (std::uint64_t value = 0; statistics >> name >> value;) {
    if (name == "hierarchical_memory_limit") tighten(limits.memory_bytes, value);
  }
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota > 0 && period > 0) {
    tighten(limits.cores, static_cast<std::uint64_t>((quota - 1) / period + 1));
  }
}

}  // namespace

GroupLimits control_group_limits(const std::filesystem::path& root) {
  GroupLimits limits;
  std::ifstream groups(root / "proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string path;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, path)) {
    // The line of version 2 names no controllers. Version 1 has a line for each hierarchy.
    const auto listed = "," + controllers + ",";
    if (!controllers.empty() && listed.find(",memory,") == std::string::npos &&
        listed.find(",cpu,") == std::string::npos) {
      continue;
    }
    // A container sees its own group at the top, whatever the path says.
    auto group = root / "sys/fs/cgroup" / controllers;
    read_limits(group, limits);
    for (const auto& part : std::filesystem::path(path).relative_path()) {
      read_limits(group /= part, limits);
    }
  }
  return limits;
}

}  // namespace dapac
