#pragma once

#include <system_error>

#include "base/text/terminal.hpp"
#include "cli/process/loggers.hpp"

namespace dapac {

/// Text for standard output, in colour if that is a terminal and NO_COLOR is not set.
Terminal stdout_text();
/// Writes to standard output. A failure interrupts the work, so that files are still written.
void print(std::string_view text);
std::error_code print_failure();
/// Writes text that is already printable to standard error.
void print_diagnostic(std::string_view text);
bool can_redraw_diagnostics();
/// Draws a line there that the next text erases. An empty one only erases the last.
void draw_status(std::string_view line);

}  // namespace dapac
