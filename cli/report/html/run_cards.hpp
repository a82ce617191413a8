#pragma once

#include <vector>
#include "cli/report/text/phrases.hpp"
#include "simulator/trace/summary.hpp"

namespace dapac {

/// The verdicts with which a run's page opens.
std::vector<Finding> run_cards(const TraceSummary& summary);

}  // namespace dapac
