#include "base/machine/control_group.hpp"

#include <unistd.h>

#include <fstream>
#include <map>

#include "tests/support/catch.hpp"

namespace dapac {
namespace {

GroupLimits limits_under(const std::string& groups, std::map<std::string, std::string> files) {
  const auto root = std::filesystem::temp_directory_path() / ("dapac-" + std::to_string(getpid()));
  files["../../../proc/self/cgroup"] = groups;
  for (const auto& [name, content] : files) {
    const auto path = (root / "sys/fs/cgroup" / name).lexically_normal();
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << content << '\n';
  }
  const auto limits = control_group_limits(root);
  std::filesystem::remove_all(root);
  return limits;
}

TEST_CASE("The tightest limit of a control group or of one above it holds", "[base]") {
  const auto nested = limits_under("0::/job/step", {{"job/memory.max", "5000"},
                                                    {"job/cpu.max", "400000 100000"},
                                                    {"job/step/memory.max", "max"},
                                                    {"job/step/cpu.max", "150000 100000"},
                                                    {"other/memory.max", "1"}});
  CHECK(nested.memory_bytes == 5000);
  CHECK(nested.cores == 2);
  const auto first_version = limits_under("5:memory:/unseen/x\n3:cpu,cpuacct:/a",
                                          {{"memory/memory.limit_in_bytes", "7000"},
                                           {"cpu,cpuacct/a/cpu.cfs_quota_us", "300000"},
                                           {"cpu,cpuacct/a/cpu.cfs_period_us", "100000"},
                                           {"cpu,cpuacct/cpu.cfs_quota_us", "-1"},
                                           {"cpu,cpuacct/cpu.cfs_period_us", "100000"}});
  CHECK(first_version.memory_bytes == 7000);
  CHECK(first_version.cores == 3);
  CHECK(limits_under("0::/", {{"memory.max", "9000"}, {"memory.high", "6000"}}).memory_bytes ==
        6000);
  const auto none = limits_under("0::/", {{"memory.max", "max"}, {"cpu.max", "max 100000"}});
  CHECK((!none.memory_bytes && !none.cores));
}

TEST_CASE("The limit of a parent group that a container cannot see holds", "[base]") {
  CHECK(limits_under("5:memory:/", {{"memory/memory.limit_in_bytes", "9223372036854771712"},
                                    {"memory/memory.stat",
                                     "rss 12\nhierarchical_memory_limit 8000\ntotal_rss 12"}})
            .memory_bytes == 8000);
}

}  // namespace
}  // namespace dapac
