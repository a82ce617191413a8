#pragma once

#include "adversary/attack_planner.hpp"
#include "adversary/flaws.hpp"
#include "protocol/database.hpp"

// Thefts carried out against real servers, without actors. The database need not be a large one.
namespace dapac {

/// Lets the best cheater loose on a neighbour in each attribute, and measures the result by rank.
/// Adds to `faults` if what it works out is not the stored bytes.
WorstTheft worst_theft(const Scheme& scheme, const Software& software, const Database& database,
                       std::vector<std::string>& faults);

/// The rows of each retrieval of a planned attack. Reused pads take an earlier one, to learn them.
std::vector<std::vector<RowRequest>> retrievals_of(const Scheme& scheme, const PlannedAttack& plan);

/// The XOR of all that servers answer to a planned attack, unless one refuses.
std::optional<Bytes> xor_of_answers(const Scheme& scheme, const Safeguards& safeguards,
                                    const Database& database, const PlannedAttack& plan);

}  // namespace dapac
