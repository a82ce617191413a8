#pragma once

#include "simulator/runner/results.hpp"
#include "simulator/trace/tracer.hpp"

// The runner's own events, which let a trace explain a run without its scenario.
namespace dapac {

std::string lie_text(const Attributes& attributes, const Lie& lie);

void trace_setup(Tracer& tracer, const Scenario& scenario, const RunResult& run,
                 const Database& database);
void trace_step(Tracer& tracer, Micros time, const Scenario& scenario, std::size_t index);
/// `owned` holds the policies of the step's user and its accomplices.
void trace_result(Tracer& tracer, Micros time, const Scenario& scenario, const RunResult& run,
                  std::span<const Policy> owned);
void trace_end(Tracer& tracer, Micros time, const Scenario& scenario, const RunResult& run);

void trace_notices(Tracer& tracer, Micros time, const Scenario& scenario, UserId user,
                   const ChangeNotice& notice);

}  // namespace dapac
