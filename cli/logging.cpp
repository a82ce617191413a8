#include "cli/logging.hpp"

#include "base/text/printable.hpp"
#include "cli/options.hpp"
#include "cli/process/loggers.hpp"
#include "cli/report/text/event_text.hpp"
#include "simulator/trace/reader.hpp"
#include "simulator/trace/saved_value.hpp"

namespace dapac {

namespace {

/// The log is the whole process's, and so is the name of its file, until that is opened.
Option log_path;

void open_log() {
  const auto path = std::exchange(log_path, std::nullopt).value();
  write_log_with([file = std::make_shared<OpenFile>(path, path)](std::string_view text) {
    file->write(text);
    // A log is read while it grows, and is wanted most after a kill.
    file->flush();
  });
}

void set_all_levels(LogLevel level) {
  for (const auto logger : each<Logger>(keywords(Logger{}).size())) set_log_level(logger, level);
}

/// `warn,server=debug`. A named logger keeps its own level wherever it stands in the list.
void set_levels(const std::string& list) {
  const auto level_in = [](std::string_view text) {
    return keyword_option<LogLevel>("--log", lower_case(text) == "warning" ? "warn" : text,
                                    "level");
  };
  std::vector<std::pair<Logger, LogLevel>> named;
  for (const std::string_view item : split_at_commas(list)) {
    const auto sign = item.find('=');
    if (sign == std::string_view::npos) {
      if (index_of(keywords(Logger{}), item)) {
        refuse_usage("--log: give the logger a level, as in {}=debug", item);
      }
      set_all_levels(level_in(item));
      continue;
    }
    const auto logger = keyword_option<Logger>("--log", trimmed(item.substr(0, sign)), "logger");
    named.emplace_back(logger, level_in(trimmed(item.substr(sign + 1))));
  }
  for (const auto& [logger, level] : named) set_log_level(logger, level);
}

/// Reads one run's trace as it is written, and logs its events.
class RunLog {
 public:
  explicit RunLog(std::string prefix) : prefix_(std::move(prefix)) {}

  void take(std::string_view line) {
    reader_.feed(line);
    reader_.feed("\n");
  }

 private:
  void log(const SavedValue& event) {
    if (!setup_) setup_.emplace(event);
    const auto& kind = kind_of_event(event);
    if (!is_logged(kind.logger, kind.level)) return;
    const auto user = event.text_at("user");
    log_line(kind.logger, kind.level, prefix_ + event_line(*setup_, event, user));
    if (!is_logged(kind.logger, LogLevel::trace)) return;
    for (const auto& line : row_lines(event, user)) {
      log_line(kind.logger, LogLevel::trace, prefix_ + line);
    }
  }

  std::string prefix_;
  std::optional<TraceSetup> setup_;
  TraceReader reader_{"the log", [this](const SavedValue& event) { log(event); }};
};

}  // namespace

void configure_logging(const LogArguments& arguments) {
  constexpr std::array by_verbosity{LogLevel::warn, LogLevel::info, LogLevel::debug,
                                    LogLevel::trace};
  set_all_levels(by_verbosity.at(std::min(arguments.verbosity, by_verbosity.size() - 1)));
  log_path = arguments.file;
  if (log_path) divert_log();
  for (const auto& list : arguments.levels) set_levels(list);
}

void open_outputs(FilePlan& files) {
  // A path that is refused must not be tried again at the end.
  const auto path = std::exchange(log_path, std::nullopt);
  files.writes("--log-file", path);
  log_path = path;
  files.check_writable();
  if (log_path) open_log();
}

void finish_log() {
  if (!log_path || log_path->empty() || log_path->starts_with('-')) return;
  // Not all the inputs are known, so it replaces nothing but another log.
  if (!is_vacant_or_a_log(*log_path)) {
    return warn("nothing was logged, so " + *log_path + " is as it was");
  }
  try {
    open_log();
  } catch (const std::system_error&) {
    // The first failure is the one to report.
  }
}

void log_runs(RunOptions& options, bool names_runs) {
  const auto is_wanted = [](const EventKind& kind) { return is_logged(kind.logger, kind.level); };
  if (std::ranges::none_of(event_kinds(), is_wanted)) return;
  const auto level =
      is_logged(Logger::server, LogLevel::trace) ? TraceLevel::full : TraceLevel::summary;
  options.log = [names_runs, level](const Scenario& scenario, Seed seed) {
    const auto log = std::make_shared<RunLog>(
        names_runs ? fmt::format("{}, seed {}: ", printable(scenario.label()), raw(seed)) : "");
    return TraceRequest{level, [log](std::string_view line) { log->take(line); }, true};
  };
}

ProgressHook logging_phases(Logger logger, ProgressHook next) {
  if (!is_logged(logger, LogLevel::info)) return next;
  return [logger, next = std::move(next), phase = std::make_shared<std::string>()](
             std::string_view what, std::uint64_t done, std::uint64_t total) {
    if (what != *phase) log_info(logger, *phase = what);
    if (next) next(what, done, total);
  };
}

}  // namespace dapac
