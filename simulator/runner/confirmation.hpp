#pragma once

#include "simulator/checkers/observer_tally.hpp"

namespace dapac {

/// Runs a scenario that has one observer, and gives that one's findings, or nothing if the run
/// broke off.
using ObserverRun = std::function<std::optional<ObserverFindings>(const Scenario&)>;

/// An observer's result. Named users are not random: a list may be sorted, and steps may choose
/// them by their values. So evidence about them counts only if it comes again in a run with their
/// hidden values shuffled.
ObserverResult confirmed(ObserverFindings found, const Scenario& scenario, std::size_t observer,
                         Seed seed, const ObserverRun& run);

}  // namespace dapac
