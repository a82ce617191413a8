#pragma once

#include <functional>
#include <string_view>

#include "base/text/log_names.hpp"

namespace dapac {

/// Each logger starts at `warn`. Errors are shown at every level.
void set_log_level(Logger logger, LogLevel level);
bool is_logged(Logger logger, LogLevel level);

/// Holds the lines from now on for a file that is not yet open. Only warnings and errors still go
/// to standard error.
void divert_log();
/// Hands `write` the lines that were held, and each later one. If it throws, the error is shown
/// and the work is interrupted.
void write_log_with(std::function<void(std::string_view)> write);
bool log_has_failed();

/// Any thread may call these, and each line stays whole. This one takes text that is printable.
void log_line(Logger logger, LogLevel level, std::string_view line);
/// A step of work outside any run, with its level and its logger.
void log_info(Logger logger, std::string_view what);
/// News that is shown by default, as a warning is.
void inform(std::string_view what, Logger logger = Logger::cli);
void warn(std::string_view what, Logger logger = Logger::cli);
/// `lines` are printable, and say whose error it is.
void log_error(std::string_view lines);

}  // namespace dapac
