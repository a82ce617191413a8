#pragma once

#include <optional>
#include <string_view>
#include <vector>
#include "actors/events/events.hpp"
#include "actors/events/histogram.hpp"
#include "simulator/scenario/step.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// The response times of some of a step's retrievals, which become the figures under one key.
class ResponseTimes {
 public:
  ResponseTimes(std::string_view key, const Step& plan);

  void add(Micros response);
  void publish(StepResult& step);

 private:
  std::string_view key_;
  /// The step's comparisons that are about a percentile of these times.
  std::vector<const Comparison*> expected_;
  Histogram rounded_;
  /// Kept only if a percentile is expected.
  std::vector<Micros> exact_;
};

/// Measures one step as its users saw it: how long they waited, and how fast messages came.
class ResponseMeter {
 public:
  ResponseMeter(Micros began_at, const Step& plan);

  void count(Micros time, const event::Finished& finished, Outcome outcome);
  void end_step(StepResult& step);

 private:
  Micros began_at_;
  /// The end of the warm-up.
  Micros counted_from_;
  Micros last_end_ = began_at_;
  std::uint64_t messages_ = 0;
  /// Those at the very start are left out, since no time led up to them.
  std::uint64_t arrivals_ = 0;
  Micros last_arrival_{};
  Micros held_up_{};
  ResponseTimes all_;
  ResponseTimes retrieved_;
};

}  // namespace dapac
