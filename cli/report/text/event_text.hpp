#pragma once

#include <span>

#include "base/text/log_names.hpp"
#include "simulator/trace/trace_setup.hpp"

namespace dapac {

// A run's events as sentences. The log and `dapac trace --events` both show these lines.

/// Where one kind of event is logged.
struct EventKind {
  std::string_view name;
  Logger logger;
  LogLevel level;
  std::string (*sentence)(const TraceSetup& setup, const SavedValue& event,
                          const std::string& user);
};

std::span<const EventKind> event_kinds();
/// A kind from a later release gets a sentence that only names it.
const EventKind& kind_of_event(const SavedValue& event);

/// One printable line, with the simulated time and the level. `user` is empty if there is none.
std::string event_line(const TraceSetup& setup, const SavedValue& event, const std::string& user);
/// A line of level `trace` for each row that the event has.
std::vector<std::string> row_lines(const SavedValue& event, const std::string& user);

}  // namespace dapac
