#pragma once

#include "base/text/terminal.hpp"
#include "simulator/runner/results.hpp"

namespace dapac {

/// The account of one run: its system, each step, its observers and its verdict.
void describe_run(Terminal& out, const Scenario& scenario, const RunResult& run);

}  // namespace dapac
