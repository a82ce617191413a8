#pragma once

#include <cstdio>
#include <ostream>

#include "base/text/markup.hpp"
#include "simulator/swarm/swarm.hpp"

namespace dapac {

/// A case for each run. The totals come first in the file, so cases wait in a temporary one.
class JUnit {
 public:
  /// How every such file begins.
  static constexpr std::string_view opening =
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites ";

  explicit JUnit(std::span<const ScenarioOutline> scenarios = {});

  /// A case for what kept runs from being done, so that their absence does not look like a pass.
  void add_error(std::string_view cause);
  void add(const FinishedRun& run, const std::string& replay);
  void write(std::ostream& out) const;

 private:
  /// Distinct, since readers drop cases of the same name.
  std::vector<std::string> names_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> cases_;
  /// In memory, so that the lack of a temporary file can be reported too.
  Markup error_cases_;
  std::uint64_t tests_ = 0;
  std::uint64_t failures_ = 0;
  std::uint64_t errors_ = 0;
  Micros time_{};
};

}  // namespace dapac
