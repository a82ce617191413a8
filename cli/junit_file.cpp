#include "cli/junit_file.hpp"

#include "cli/output_files.hpp"

namespace dapac {

JUnitFile::JUnitFile(Option path, const Arguments& inputs)
    : path_(std::move(path)),
      may_be_an_output_(path_ && !path_->starts_with('-') &&
                        std::ranges::count(inputs, *path_) == 0) {
  if (path_ && has_content(*path_)) record_early_end(std::nullopt);
}

void JUnitFile::begin(std::span<const ScenarioOutline> scenarios) {
  if (!path_) return;
  record_early_end(JUnit());
  cases_.emplace(scenarios);
}

void JUnitFile::add(const FinishedRun& run, const std::function<std::string()>& replay) {
  if (cases_) cases_->add(run, run.result.passed() ? "" : replay());
}

void JUnitFile::write(std::string_view error) {
  if (!cases_) return;
  if (!error.empty()) cases_->add_error(error);
  replace_file(*path_, [&](std::ostream& out) { cases_->write(out); });
}

/// Stands until the real file replaces it.
void JUnitFile::record_early_end(std::optional<JUnit> checked) {
  if (is_special_file(*path_)) return;
  write_quietly(checked,
                "dapac ended before its runs did; it may have been killed, or run out of memory");
}

void JUnitFile::write_quietly(std::optional<JUnit>& cases, std::string_view error) {
  if (!may_be_an_output_) return;
  try {
    if (!cases && !is_vacant_or_starts_with(*path_, JUnit::opening)) return;
    if (!cases) cases.emplace();
    cases->add_error(error);
    replace_file(*path_, [&](std::ostream& out) { cases->write(out); });
  } catch (const std::system_error&) {
    // The first failure is the one to report.
  }
}

}  // namespace dapac
