#pragma once

#include "cli/report/text/phrases.hpp"
#include "simulator/scenario/step_result.hpp"

// The rows of a step's table on time, load and the network. Each adds none if it has no news.
namespace dapac {

void add_replicas(std::vector<Cells>& rows, const Scenario& scenario, const StepResult& result);
void add_network(std::vector<Cells>& rows, const Scenario& scenario, Micros timeout,
                 const StepResult& result);
/// Where retrievals did not all take about as long.
void add_times(std::vector<Cells>& rows, const Scenario& scenario, const Step& step,
               const StepResult& result);
void add_load(std::vector<Cells>& rows, const Scenario& scenario, const StepResult& result);

}  // namespace dapac
