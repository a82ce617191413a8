#pragma once

#include <system_error>

#include "base/text/terminal.hpp"

namespace dapac {

/// Text for standard output, in colour if that is a terminal and NO_COLOR is not set.
Terminal stdout_text();
/// Writes to standard output. A failure interrupts the work, so that files are still written.
void print(std::string_view text);
std::error_code print_failure();
/// Writes text that is already printable to standard error.
void print_diagnostic(std::string_view text);
bool can_redraw_diagnostics();
void inform(std::string_view what);
void warn(std::string_view what);

}  // namespace dapac
