#pragma once

#include "base/fraction.hpp"
#include "protocol/safeguards.hpp"

namespace dapac {

/// The most of one foreign message that a lone cheater gets.
struct WorstTheft {
  Fraction one_retrieval;
  Fraction any_number;
};

/// Plays the best strategy against real servers, and measures the result by rank.
/// docs/security.md says why no strategy does better.
WorstTheft worst_theft(const Scheme& scheme, const Safeguards& safeguards);

}  // namespace dapac
