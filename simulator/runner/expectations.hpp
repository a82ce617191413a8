#pragma once

#include "simulator/runner/results.hpp"

namespace dapac {

/// What shows that the program itself is at fault. No expectation excuses these.
std::vector<std::string> faults_in(const Scenario& scenario, const StepResult& result);

/// Adds a failure for each expectation or invariant that the run's latest step broke.
void judge_step(const Scenario& scenario, Micros timeout, RunResult& run);

std::optional<std::string> judge_observer(const Observer& observer, const ObserverResult& result);

/// Whether it is about simulated time, which real sockets do not have.
bool is_timed(const Comparison& comparison);
/// The step has a bottleneck.
std::string bottleneck_text(const Scenario& scenario, const StepResult& result);

/// Whether this outcome passes only because `rejections` or `silent` expects a different one.
bool is_excused_by_another_failure(const Step& step, Outcome outcome);

}  // namespace dapac
