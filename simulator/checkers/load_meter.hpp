#pragma once

#include "actors/events/events.hpp"
#include "simulator/scenario/scenario.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// Measures how hard servers worked in a step.
class LoadMeter {
 public:
  explicit LoadMeter(const Scenario& scenario) : scenario_(scenario) {}

  void begin_step(Micros time, StepResult& step);
  void count(const event::Served& served, StepResult& step) const;
  static void count(const event::Queued& queued, StepResult& step);
  void count(const event::Worked& worked);
  /// `time` is when the last server fell idle, which may be after the last retrieval ended.
  void end_step(Micros time, StepResult& step);

 private:
  const Scenario& scenario_;
  Micros began_at_{};
  /// For each server, summed over its cores.
  std::vector<Micros> busy_;
};

}  // namespace dapac
