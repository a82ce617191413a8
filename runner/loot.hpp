#pragma once

#include "runner/results.hpp"

namespace dapac {

/// Compares every foreign chunk that a user can solve for with the stored bytes, and sets the
/// step's figures of theft. Without a target, `stolen` is of the message that suffered most.
void inspect_loot(const Notebook& notebook, std::span<const Policy> owned,
                  std::optional<Policy> target, const Database& database, StepResult& result);

}  // namespace dapac
