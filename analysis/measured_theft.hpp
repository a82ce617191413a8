#pragma once

#include "adversary/flaws.hpp"
#include "protocol/database.hpp"

// Thefts carried out against real servers, without actors. The database need not be a large one.
namespace dapac {

/// Lets the best cheater loose on a neighbour in each attribute, and measures the result by rank.
/// Adds to `faults` if what it works out is not the stored bytes.
WorstTheft worst_theft(const Scheme& scheme, const Software& software, const Database& database,
                       std::vector<std::string>& faults);

}  // namespace dapac
