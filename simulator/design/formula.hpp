#pragma once

#include "simulator/design/bound.hpp"

namespace dapac {

/// The bound where every hidden attribute has K values.
struct BoundFormula {
  /// Such as `5/(12K + 8)`.
  std::string rate;
  /// It equals the bound for this K and every larger one, and not for the one before.
  std::size_t from = 2;
};

/// Proved in exact numbers, or nothing. It is the same for all equal numbers of values, and there
/// is none for unequal ones.
std::optional<BoundFormula> find_formula(const DesignProblem& problem);

}  // namespace dapac
