#pragma once

#include "base/text/log_names.hpp"
#include "cli/output_files.hpp"
#include "simulator/runner/run.hpp"

namespace dapac {

/// Sets the loggers' levels, and holds the log for `--log-file` if that is given.
void configure_logging(const LogArguments& arguments);

/// Each command calls this once it knows its files, and before its work. It adds `--log-file` to
/// them, checks that all can be written, and opens the log.
void open_outputs(FilePlan& files);

/// Has each run log its events, unless no logger wants any. With `names_runs`, each line starts
/// with its scenario and seed.
void log_runs(RunOptions& options, bool names_runs);

/// Logs each new phase that is reported, and passes every report on to `next`, which may be empty.
ProgressHook logging_phases(Logger logger, ProgressHook next);

/// For a command that failed before it opened its outputs: writes the log, so that the file does
/// not still tell of an earlier run.
void finish_log();

}  // namespace dapac
