#include "cli/output_files.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <fstream>

#include "cli/input/text/fields.hpp"
#include "cli/input/text/pipes.hpp"
#include "cli/options.hpp"
#include "cli/process/loggers.hpp"
#include "simulator/design/construction.hpp"
#include "simulator/swarm/resume_format.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

/// The same for every name of one file, whether it exists yet or not.
std::string identity(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return resolved(path).string();
  return fmt::format("{}:{}", status.st_dev, status.st_ino);
}

std::string beginning_of(const fs::path& path) {
  std::string start(256, '\0');
  std::ifstream in(path, std::ios::binary);
  start.resize(static_cast<std::size_t>(in.read(start.data(), std::ssize(start)).gcount()));
  return start;
}

/// `--junit $UNSET my.yaml` names a scenario as an output, and no longer as an input.
bool holds_a_scenario_or_scheme(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored) || fs::file_size(path, ignored) == 0) return false;
  const auto ending = lower_case(path.extension().string());
  if (ending == ".yaml" || ending == ".yml") return true;
  try {
    const auto source = load_source(path);
    const auto root = parse_document(source);
    return find_key(root, "attributes") && !find_key(root, "event");
  } catch (const InputError&) {
    return false;
  }
}

/// Whether it begins as `file:line:column: ` does.
bool points_at_a_place(std::string_view line) {
  auto place = line.substr(0, line.find(": "));
  for (int number = 0; number < 2; ++number) {
    const auto colon = place.find_last_not_of("0123456789");
    if (colon == std::string_view::npos || colon + 1 == place.size() || place[colon] != ':') {
      return false;
    }
    place = place.substr(0, colon);
  }
  return line.find(": ") != std::string_view::npos;
}

}  // namespace

void FilePlan::reads(const fs::path& path) {
  role_by_identity_.try_emplace(identity(is_standard_input(path) ? "/dev/stdin" : path),
                                "an input");
}

void FilePlan::reads(const Scenario& scenario) {
  for (const auto& file : scenario.inputs) {
    if (!file.content) reads(file.path);
  }
}

void FilePlan::writes(std::string_view option, const Option& path, Output kind) {
  if (!path) return;
  if (path->empty() || path->starts_with('-')) {
    refuse_usage("{} needs a file name; write ./ before one that starts with -", option);
  }
  outputs_.emplace_back(*path, kind);
  if (is_special_file(*path)) return;
  const auto [known, is_new] =
      role_by_identity_.try_emplace(identity(*path), fmt::format("the output of {}", option));
  if (!is_new) refuse_usage("{} would overwrite {}, which is {}", option, *path, known->second);
  if (kind == Output::message) return;
  const auto start = beginning_of(*path);
  if (start.starts_with("-----BEGIN ") ||
      (kind != Output::resume_file && start.starts_with(resume_file_mark))) {
    refuse_usage("{} would overwrite {}, which holds a key or a swarm's results", option, *path);
  }
  const bool is_an_earlier_one =
      (kind == Output::attack && start.starts_with("name: attack\n")) ||
      (kind == Output::shrunk && start.starts_with("name: shrunk\n")) ||
      (kind == Output::design && start.starts_with(fmt::format("name: {}", designed_name_start)));
  if (!is_an_earlier_one && holds_a_scenario_or_scheme(*path)) {
    refuse_usage("{} would overwrite {}, which looks like a scenario or a scheme", option, *path);
  }
}

void FilePlan::check_writable() const {
  for (const auto& [path, kind] : outputs_) {
    // A message replaces a link, and never goes where it leads.
    check_replaceable(path, kind == Output::message ? Links::replace : Links::follow);
  }
}

bool is_vacant_or_starts_with(const fs::path& path, std::string_view start) {
  return !has_content(path) || is_special_file(path) || beginning_of(path).starts_with(start);
}

void warn_of_unwritten(const std::string& option, const std::string& path,
                       const std::string& reason) {
  warn(option + " wrote nothing, since " + reason);
  if (has_content(path)) warn(path + " is not from this command");
}

bool is_vacant_or_a_log(const fs::path& path) {
  if (is_vacant_or_starts_with(path, "dapac: ")) return true;
  const auto start = beginning_of(path);
  const auto line = start.substr(0, start.find('\n'));
  // A line with its level, or a mistake in a file.
  return line.starts_with("info   ") ||
         std::ranges::any_of(
             std::array{"s info  ", "s debug ", "s trace ", ": cannot read it: "},
             [&](const char* mark) { return line.find(mark) != std::string::npos; }) ||
         points_at_a_place(line);
}

}  // namespace dapac
