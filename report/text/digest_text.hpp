#pragma once

#include "base/text/terminal.hpp"
#include "trace/digest.hpp"

namespace dapac {

std::string system_text(const TraceSetup& setup);

/// Each is a heading and its rows, for the terminal and the HTML report alike.
std::vector<Cells> step_rows(const Digest& digest);
std::vector<Cells> server_rows(const Digest& digest);
std::vector<Cells> lie_rows(const Digest& digest);
/// A label and its figures in each row.
std::vector<Cells> total_rows(const Digest& digest);

void describe_digest(Terminal& out, const Digest& digest);

}  // namespace dapac
