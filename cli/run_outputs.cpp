#include "cli/run_outputs.hpp"

#include <fmt/format.h>

#include "cli/options.hpp"
#include "cli/process/console.hpp"
#include "cli/report/html/html.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

/// A report with no trace of its own gets the rows, where that costs no noticeable time.
bool is_small(const Scenario& scenario) {
  constexpr std::size_t most_bytes = std::size_t{32} << 20;
  const auto policies = scenario.scheme.shape().policy_count();
  std::size_t retrievals = 1;
  for (const auto& step : scenario.steps) retrievals += step.retrievals();
  return policies <= Excerpt::most_coefficients &&
         policies * (scenario.message_bytes + 100) <= most_bytes / retrievals;
}

bool is_file_name(std::string_view name) {
  return name != "." && name != ".." &&
         name.find_first_of(std::string_view("/\\\0", 3)) == std::string_view::npos;
}

void refuse_link(std::string_view option, const fs::path& folder) {
  if (fs::is_symlink(folder)) {
    refuse_usage("{} does not follow the link {}", option, folder.string());
  }
}

/// A path or a policy as one short file name. Its end says the most.
std::string flat_name(std::string name) {
  constexpr std::size_t most_bytes = 200;
  std::ranges::replace_if(
      name, [](char letter) { return letter == '/' || letter == '\\' || letter == '\0'; }, '_');
  name.erase(0, name.size() - std::min(name.size(), most_bytes));
  return name.empty() || name.starts_with('.') ? "_" + name : name;
}

/// A name that can be a file's stays as it is, so another's gives way to it.
std::vector<std::string> file_names_of(const std::vector<NamedUser>& users) {
  auto names = transformed(users, [](const NamedUser& user) { return user.name; });
  std::set<std::string> taken(names.begin(), names.end());
  for (auto& name : names) {
    if (is_file_name(name)) continue;
    name = flat_name(name);
    while (!taken.insert(name).second) name += "+";
  }
  return names;
}

/// Each file under the last part of its path, or the whole path where two would share that.
/// Nothing if a lie spoilt a length.
std::optional<std::vector<std::pair<std::string, ByteView>>> unbundle(ByteView rest) {
  std::vector<std::pair<std::string, ByteView>> files;
  std::map<fs::path, std::size_t> namesakes;
  while (!rest.empty()) {
    const auto name = unwrap_file(rest);
    const auto content = name ? unwrap_file(rest.subspan(file_header_bytes + name->size())) : name;
    if (!content) return std::nullopt;
    rest = rest.subspan(2 * file_header_bytes + name->size() + content->size());
    ++namesakes[fs::path(files.emplace_back(text_of(*name), *content).first).filename()];
  }
  for (auto& [name, content] : files) {
    if (const auto last = fs::path(name).filename(); namesakes[last] == 1) name = last.string();
  }
  // A file's own name goes to it first, if another's path would read the same.
  std::ranges::stable_partition(
      files, [](const auto& file) { return flat_name(file.first) == file.first; });
  return files;
}

}  // namespace

RunOutputs::RunOutputs(const RunArguments& arguments, const Scenario& scenario, FilePlan& files)
    : arguments_(arguments),
      scenario_(scenario),
      files_(files),
      reader_("the run's trace",
              [this](const SavedValue& event) { add_to_summary(summary_, event); }) {
  if (arguments.trace_level) {
    level_ = keyword_option<TraceLevel>("--trace-level", *arguments.trace_level, "level");
    if (!arguments.trace && !arguments.report) {
      refuse_usage("--trace-level would have no effect without --trace or --report");
    }
  } else if (arguments.report && !arguments.trace && is_small(scenario)) {
    level_ = TraceLevel::full;
  }
  files.writes("--trace", arguments.trace);
  files.writes("--report", arguments.report);
  if (arguments.views) views_.emplace(*arguments.views, scenario, files);
  for (const auto& [option, folder] :
       {std::pair("--out", arguments.out), {"--loot", arguments.loot}}) {
    if (!folder) continue;
    if (scenario.is_virtual()) {
      refuse_usage("{} needs the real bytes, and the scenario has `payload: virtual`", option);
    }
    if (scenario.users.empty()) {
      refuse_usage("{} would have no effect: the scenario has no named users", option);
    }
    file_names_ = file_names_of(scenario.users);
  }
  if (!arguments.out) return;
  if (arguments.loot && fs::weakly_canonical(fs::absolute(*arguments.out) / "") ==
                            fs::weakly_canonical(fs::absolute(*arguments.loot) / "")) {
    refuse_usage("--out and --loot need a folder each");
  }
  if (scenario.bundles) return;
  for (const auto& name : file_names_) {
    files.writes("--out", (fs::path(*arguments.out) / name).string(), Output::message);
  }
}

void RunOutputs::make_folders() const {
  if (views_) views_->make_folder();
  if (arguments_.out) make_folder(*arguments_.out);
  if (arguments_.loot) make_folder(*arguments_.loot);
  if (!arguments_.out) return;
  for (const auto& name : file_names_) {
    const auto path = fs::path(*arguments_.out) / name;
    if (scenario_.bundles) refuse_link("--out", path);
    if (fs::exists(path) && !fs::is_symlink(path) && fs::is_directory(path) != scenario_.bundles) {
      throw std::runtime_error(fmt::format(
          "cannot write {}: it is {}, and this run needs {} there; move it or choose another --out",
          path.string(), scenario_.bundles ? "a file" : "a folder",
          scenario_.bundles ? "a folder for a bundle" : "a file"));
    }
  }
}

void RunOutputs::attach(RunOptions& options) {
  options.keep_messages = arguments_.out.has_value();
  options.keep_loot = arguments_.loot.has_value();
  if (views_) options.views = views_->open();
  if (arguments_.trace) trace_.emplace(*arguments_.trace, *arguments_.trace);
  if (!arguments_.trace && !arguments_.report) return;
  options.trace = {level_, [this](std::string_view line) {
                     for (const auto text : {line, std::string_view("\n")}) {
                       if (trace_) trace_->write(text);
                       if (arguments_.report) reader_.feed(text);
                     }
                   }};
}

void RunOutputs::write(const RunResult& result) {
  if (trace_) trace_->close();
  if (views_) views_->close();
  if (arguments_.out) write_messages(result, *arguments_.out);
  write_loot(result);
  if (arguments_.report && summary_) replace_file(*arguments_.report, run_page(*summary_));
  written_ = true;
}

void RunOutputs::write_messages(const RunResult& result, const fs::path& folder) const {
  std::set<UserId> asked;
  for (const auto& step : scenario_.steps) {
    if (step.retrieve()) asked.insert(step.users().begin(), step.users().end());
  }
  if (const auto others = scenario_.users.size() - asked.size(); others > 0) {
    warn(fmt::format("--out has no file for {} whom no step asks to retrieve",
                     count_text(others, "user")));
  }
  for (const auto user : each<UserId>(scenario_.users.size())) {
    const auto& name = file_names_[raw(user)];
    const auto go_without = [&](std::string_view why) {
      if (asked.contains(user)) {
        warn(fmt::format("--out has no file for {}, {}", scenario_.users[raw(user)].name, why));
      }
      leave_no_message(folder / name, asked.contains(user));
    };
    const auto message = result.retrieved.find(user);
    if (message == result.retrieved.end()) {
      go_without("who retrieved no message");
      continue;
    }
    const auto body =
        ByteView(*message->second)
            .first(message->second->size() - (scenario_.is_signed() ? signature_bytes : 0));
    const auto content = scenario_.files.empty() ? body : unwrap_file(body);
    const auto bundle = content && scenario_.bundles ? unbundle(*content) : std::nullopt;
    if (bundle) {
      write_folder("--out", folder / name, *bundle);
    } else if (content && !scenario_.bundles) {
      replace_file(folder / name, text_of(*content), Links::replace);
    } else {
      go_without("since a lie spoilt its length");
    }
  }
}

void RunOutputs::leave_no_message(const fs::path& path, bool was_asked) const {
  if (scenario_.bundles) return write_folder("--out", path, {});
  if (!fs::exists(path)) return;
  // Only a file that this run set out to replace is removed.
  warn(path.string() + (was_asked && fs::remove(path) ? " is removed, lest it pass for the message"
                                                      : " is not from this run"));
}

void RunOutputs::write_folder(std::string_view option, const fs::path& folder,
                              const std::vector<std::pair<std::string, ByteView>>& files) const {
  if (!files.empty()) {
    refuse_link(option, folder);
    make_folder(folder);
  }
  std::set<fs::path> written;
  for (const auto& [name, bytes] : files) {
    auto path = folder / flat_name(name);
    while (!written.insert(path).second) path += "+";
    files_.writes(option, path.string(), Output::message);
    replace_file(path, text_of(bytes), Links::replace);
  }
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    if (!written.contains(entry.path())) warn(entry.path().string() + " is not from this run");
  }
}

void RunOutputs::write_loot(const RunResult& result) const {
  if (!arguments_.loot) return;
  if (result.stolen_files.empty()) warn("--loot has no file, since nobody stole any content");
  for (const auto user : each<UserId>(scenario_.users.size())) {
    std::vector<std::pair<std::string, ByteView>> files;
    if (const auto stolen = result.stolen_files.find(user); stolen != result.stolen_files.end()) {
      // Whole files go first, and so keep their names.
      for (const bool whole : {true, false}) {
        for (const auto& [name, file] : stolen->second) {
          if (file.is_whole == whole) {
            files.emplace_back(whole ? name : name + ".partial", file.bytes);
          }
        }
      }
    }
    write_folder("--loot", fs::path(*arguments_.loot) / file_names_[raw(user)], files);
  }
}

void RunOutputs::finish() {
  if (trace_) trace_->close();
  if (views_) views_->close();
  if (!written_) warn_of_old_outputs(arguments_);
}

void warn_of_old_outputs(const RunArguments& arguments) {
  for (const auto& path : {arguments.report, arguments.out, arguments.loot}) {
    if (path && has_content(*path)) warn("no run ended, so " + *path + " is as it was");
  }
}

}  // namespace dapac
