#pragma once

#include "base/text/terminal.hpp"
#include "simulator/trace/summary.hpp"

namespace dapac {

std::string system_text(const TraceSetup& setup);

/// Each is a heading and its rows, for the terminal and the HTML report alike.
std::vector<Cells> step_rows(const TraceSummary& summary);
std::vector<Cells> server_rows(const TraceSummary& summary);
std::vector<Cells> lie_rows(const TraceSummary& summary);
/// A label and its figures in each row.
std::vector<Cells> total_rows(const TraceSummary& summary);

void describe_trace(Terminal& out, const TraceSummary& summary);

}  // namespace dapac
