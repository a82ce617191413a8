#pragma once

#include "runner/results.hpp"

namespace dapac {

/// A sentence for each thing in a finished run that was not tested, or had no effect.
std::vector<std::string> warnings_of(const Scenario& scenario, const RunResult& run);

/// What real sockets cannot honour of a scenario, if anything.
std::optional<std::string> ignored_over_tcp(const Scenario& scenario);

std::optional<std::string> seed_warning(Seed seed);

}  // namespace dapac
