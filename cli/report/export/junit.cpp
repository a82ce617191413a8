#include "cli/report/export/junit.hpp"

#include <ranges>
#include <set>

#include "base/machine/scratch_file.hpp"
#include "base/text/markup.hpp"

namespace dapac {
namespace {

/// The schema that pytest uses allows three decimals.
std::string seconds(Micros time) {
  return fmt::format("{:.3f}", std::chrono::duration<double>(time).count());
}

void copy_file(std::FILE* file, std::ostream& out) {
  require_scratch(std::fseek(file, 0, SEEK_SET) == 0);
  std::array<char, 65536> block{};
  while (const auto count = std::fread(block.data(), 1, block.size(), file)) {
    out << std::string_view(block.data(), count);
  }
  require_scratch(std::ferror(file) == 0);
}

}  // namespace

JUnit::JUnit(std::span<const ScenarioOutline> scenarios)
    : cases_(scenarios.empty() ? nullptr : scratch_file(), std::fclose) {
  std::set<std::string> taken;
  for (const auto& scenario : scenarios) {
    auto name = scenario.label;
    for (int copy = 2; !taken.insert(name).second; ++copy) {
      name = fmt::format("{} ({})", scenario.label, copy);
    }
    names_.push_back(name);
  }
}

void JUnit::add(const FinishedRun& run, const std::string& replay) {
  const auto& result = run.result;
  const auto& name = names_[run.scenario];
  Markup failure;
  if (!result.passed()) {
    Markup text;
    for (const auto& sentence : result.failures) text += markup("{}\n", sentence);
    const auto worst = result.worst_failure();
    failure = markup(R"(<failure type="{}" message="{}">{}Replay: {}</failure>)",
                     keyword(result.causes[worst].cause), result.failures[worst], text, replay);
    ++failures_;
  }
  Markup warnings;
  for (const auto& sentence : result.warnings) warnings += markup("Warning: {}\n", sentence);
  if (!result.warnings.empty()) warnings = markup("<system-out>{}</system-out>", warnings);
  ++tests_;
  time_ += run.took;
  const auto entry =
      markup("  <testcase classname=\"{0}\" name=\"{0} seed {1}\" time=\"{2}\">{3}{4}</testcase>\n",
             name, raw(result.seed), seconds(run.took), failure, warnings);
  require_scratch(std::fputs(entry.source.c_str(), cases_.get()) >= 0);
}

void JUnit::add_error(std::string_view cause) {
  ++tests_;
  ++errors_;
  Markup text;
  for (const auto line : std::views::split(cause, '\n')) {
    text += markup("{}\n", std::string(line.begin(), line.end()));
  }
  error_cases_ += markup(
      "  <testcase classname=\"dapac\" name=\"dapac run\" time=\"0\"><error "
      "message=\"{}\">{}</error></testcase>\n",
      std::string(cause.substr(0, cause.find('\n'))), text);
}

void JUnit::write(std::ostream& out) const {
  const auto totals = markup(R"(name="dapac" tests="{}" failures="{}" errors="{}" time="{}")",
                             tests_, failures_, errors_, seconds(time_));
  out << opening << markup("{0}>\n <testsuite {0}>\n", totals).source;
  if (cases_) copy_file(cases_.get(), out);
  out << error_cases_.source << " </testsuite>\n</testsuites>\n";
}

}  // namespace dapac
