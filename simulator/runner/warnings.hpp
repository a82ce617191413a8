#pragma once

#include "simulator/runner/results.hpp"

namespace dapac {

/// Adds a sentence for each thing in a finished run that was not tested, or had no effect.
void add_warnings(const Scenario& scenario, RunResult& run);

/// What real sockets cannot honour of a scenario, if anything.
std::optional<std::string> ignored_over_tcp(const Scenario& scenario);

std::optional<std::string> seed_warning(Seed seed);

}  // namespace dapac
