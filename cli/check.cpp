#include <fmt/format.h>

#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/input/text/pipes.hpp"
#include "cli/logging.hpp"
#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/process/progress_bar.hpp"
#include "cli/report/text/ending.hpp"
#include "simulator/runner/warnings.hpp"
#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_listed_mistakes = 20;

std::string check_file(const std::filesystem::path& path, const Arguments& overrides,
                       std::vector<std::string>& warnings, FilePlan& files) {
  log_info(Logger::cli, "checking " + path.string());
  files.reads(path);
  const auto source = load_source(path);
  const ProgressBar reading("reading the scenario");
  try {
    const auto scenario =
        read_scenario(source, {folder_beside(path)}, overrides, most_listed_mistakes);
    files.reads(scenario);
    warnings = scenario.warnings;
    warnings.insert(warnings.end(), scenario.remarks.begin(), scenario.remarks.end());
    if (const auto warning = seed_warning(scenario.seed)) warnings.push_back(*warning);
    return fmt::format(
        "{}, {}, about {} of memory", count_text(scenario.scheme.shape().policy_count(), "message"),
        count_text(scenario.steps.size(), "step"), size_text(estimate_memory(scenario).total()));
  } catch (const SchemeInstead&) {
    const auto scheme = read_scheme_file(source);
    return fmt::format(
        "a scheme that decodes: {}, {}, {}", count_text(scheme.attributes.size(), "server"),
        count_text(scheme.groups.size(), "group"), count_text(scheme.chunks, "chunk"));
  }
}

}  // namespace

ExitStatus check_command(const CheckArguments& arguments) {
  auto status = ExitStatus::held;
  FilePlan files;
  for (const auto& path : scenario_files(arguments.paths)) {
    try {
      std::vector<std::string> warnings;
      const auto facts = check_file(path, arguments.overrides, warnings, files);
      auto out = stdout_text();
      out.line({{"ok", Tone::good}, "  " + path.string(), {"  " + facts, Tone::faint}});
      describe_warnings(out, warnings);
      print(out.text());
    } catch (const InputError& error) {
      log_error(error.what());
      status = ExitStatus::bad_input;
    }
  }
  // Only now are all the files known that the log must not replace.
  open_outputs(files);
  return status;
}

}  // namespace dapac
