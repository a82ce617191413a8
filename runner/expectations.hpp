#pragma once

#include "runner/results.hpp"

namespace dapac {

/// What shows that the program itself is at fault. No expectation excuses these.
std::vector<std::string> faults_in(const Scenario& scenario, const StepResult& result);

/// A sentence for each expectation or invariant that a step broke. `index` counts from 0.
std::vector<std::string> judge_step(const Scenario& scenario, std::size_t index,
                                    const StepResult& result, Transport transport);

std::optional<std::string> judge_observer(const Observer& observer, const Score& score);

}  // namespace dapac
