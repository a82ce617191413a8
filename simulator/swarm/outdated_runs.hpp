#pragma once

#include "simulator/runner/results.hpp"

namespace dapac {

/// The revision of the release that did the run.
inline std::uint64_t revision_of(const RunResult& result) {
  return result.steps.empty() ? present_revision : result.steps.front().revision;
}

/// Whether the stored run may have another result today, since a fault has been corrected.
bool is_outdated(const RunResult& result, const Scenario& scenario);

}  // namespace dapac
