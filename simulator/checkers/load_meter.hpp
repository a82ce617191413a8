#pragma once

#include "actors/events/events.hpp"
#include "actors/events/histogram.hpp"
#include "simulator/scenario/scenario.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// Measures a step's times: how long users waited, and how hard servers worked.
class LoadMeter {
 public:
  explicit LoadMeter(const Scenario& scenario) : scenario_(scenario) {}

  void begin_step(Micros time, const Step& plan, StepResult& step);
  void count(const event::Served& served, StepResult& step) const;
  static void count(const event::Queued& queued, StepResult& step);
  void count(const event::Worked& worked);
  void count(Micros time, const event::Finished& finished, StepResult& step);
  /// `time` is when the last server fell idle, which may be after the last retrieval ended.
  void end_step(Micros time, StepResult& step);

 private:
  const Scenario& scenario_;
  Micros began_at_{};
  Histogram responses_;
  /// Each response time, but only in a step that expects something of a percentile.
  std::optional<std::vector<Micros>> each_response_;
  /// For each server, summed over its cores.
  std::vector<Micros> busy_;
};

}  // namespace dapac
