#pragma once

#include "cli/commands.hpp"
#include "cli/report/export/junit.hpp"

namespace dapac {

/// The file of `--junit`, if there is one. However the command ends, no earlier file is left to
/// pass for this one's.
class JUnitFile {
 public:
  /// Puts an error in place of an earlier file at once, since even reading can run out of memory.
  JUnitFile(Option path, const Arguments& inputs);

  /// Called once the path has been checked.
  void begin(std::span<const ScenarioOutline> scenarios);
  [[nodiscard]] bool has_begun() const { return cases_.has_value(); }
  void add(const FinishedRun& run, const std::function<std::string()>& replay);
  /// Writes the cases, and one for `error` unless that is empty.
  void write(std::string_view error = {});
  /// For a command that throws. The path may not have been checked yet.
  void record_failure(std::string_view error) { write_quietly(cases_, error); }

 private:
  void record_early_end(std::optional<JUnit> checked);
  void write_quietly(std::optional<JUnit>& cases, std::string_view error);

  Option path_;
  bool may_be_an_output_;
  std::optional<JUnit> cases_;
};

}  // namespace dapac
