#include "cli/program_options.hpp"

#include "cli/options.hpp"
#include "cli/process/loggers.hpp"
#include "cli/process/signals.hpp"
#include "cli/replay_commands.hpp"

namespace dapac {
namespace {

std::vector<std::string> names_in_role(ProgramRole role, std::span<const Scenario> scenarios) {
  std::vector<std::string> names;
  const auto add = [&](const auto& named) {
    for (const auto& one : named) names.push_back(one.name);
  };
  for (const auto& scenario : scenarios) {
    if (role == ProgramRole::server) add(scenario.attributes);
    if (role == ProgramRole::user) add(scenario.users);
    if (role == ProgramRole::observer) add(scenario.observers);
  }
  return names;
}

Assignment assignment_option(std::string_view text, std::span<const Scenario> scenarios) {
  const auto sign = text.find('=');
  if (sign == std::string_view::npos || trimmed(text.substr(sign + 1)).empty()) {
    refuse_usage("--program takes ROLE=COMMAND or ROLE:NAME=COMMAND, as in server='python3 my.py'");
  }
  const auto part = text.substr(0, sign);
  const auto colon = part.find(':');
  Assignment assignment{
      keyword_option<ProgramRole>("--program", trimmed(part.substr(0, colon)), "role"), "",
      std::string(text.substr(sign + 1))};
  const auto names = names_in_role(assignment.role, scenarios);
  const auto role = keyword(assignment.role);
  if (names.empty() &&
      (assignment.role == ProgramRole::observer || colon != std::string_view::npos)) {
    refuse_usage("--program {} would have no effect: no scenario names any {}", part, role);
  }
  if (colon == std::string_view::npos) return assignment;
  const std::string name(trimmed(part.substr(colon + 1)));
  const auto at = index_of(names, composed(name), composed);
  if (!at) refuse_usage("--program: {}", unknown(role, name, views_of(names)));
  assignment.name = names[*at];
  return assignment;
}

/// A program is held to the specification, and a flawed server beside it would break that.
void refuse_flawed_servers(std::span<const Scenario> scenarios) {
  for (const auto& scenario : scenarios) {
    const auto flaw = std::ranges::find_if_not(scenario.flaws, is_of_users);
    if (flaw == scenario.flaws.end()) continue;
    refuse_usage(
        "{}the flaw {} is one of dapac's own servers, and a program for a server is held to the "
        "specification; leave out one of the two",
        scenario.name.empty() ? "" : "in " + in_quotes(scenario.label()) + ", ", keyword(*flaw));
  }
}

void log_program_line(ProgramRole role, std::string_view part, std::string_view line) {
  constexpr std::array by_role{Logger::server, Logger::user, Logger::observer};
  if (!is_logged(by_role.at(raw(role)), LogLevel::info)) return;
  log_info(by_role.at(raw(role)), fmt::format("the program for {} writes: {}", part, line));
}

}  // namespace

ProgramSettings program_settings(const ProgramArguments& arguments,
                                 std::span<const Scenario> scenarios) {
  ProgramSettings settings{.assignments = {}, .log = log_program_line};
  for (const auto& text : arguments.assignments) {
    auto assignment = assignment_option(text, scenarios);
    if (index_of(settings.assignments, assignment.part(), &Assignment::part)) {
      refuse_usage("--program is given twice for {}", assignment.part());
    }
    if (assignment.role == ProgramRole::server) refuse_flawed_servers(scenarios);
    settings.assignments.push_back(std::move(assignment));
  }
  if (!arguments.timeout) return settings;
  if (settings.assignments.empty()) refuse_usage("--program-timeout needs --program");
  settings.timeout = parse_option("--program-timeout", *arguments.timeout, parse_duration);
  if (settings.timeout == Micros{}) refuse_usage("--program-timeout must be above 0");
  return settings;
}

std::unique_ptr<ProgramPool> start_programs(ProgramSettings settings) {
  if (settings.assignments.empty()) return nullptr;
  settings.stop = &catch_interrupts();
  return std::make_unique<ProgramPool>(std::move(settings));
}

std::string program_words(const ProgramArguments& arguments) {
  std::string words;
  for (const auto& text : arguments.assignments) words += " --program " + shell_word(text);
  return arguments.timeout ? words + " --program-timeout " + shell_word(*arguments.timeout) : words;
}

}  // namespace dapac
