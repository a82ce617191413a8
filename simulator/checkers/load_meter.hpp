#pragma once

#include "actors/events/events.hpp"
#include "simulator/scenario/scenario.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// Measures how hard servers worked in one step, from the end of its warm-up.
class LoadMeter {
 public:
  LoadMeter(const Scenario& scenario, Micros counted_from)
      : scenario_(scenario), counted_from_(counted_from), servers_(scenario.attributes.size()) {}

  void count(Micros time, const event::Served& served, StepResult& step) const;
  void count(Micros time, const event::Queued& queued, StepResult& step);
  void count(Micros time, const event::Worked& worked, StepResult& step);
  /// `time` is when the last server fell idle, which may be after the last retrieval ended.
  void end_step(Micros time, StepResult& step) const;

 private:
  struct Server {
    /// Summed over its cores.
    Micros busy{};
    std::size_t queue_length = 0;
  };

  /// The part of a span of time that lies after the warm-up.
  [[nodiscard]] Micros counted_part(Micros end, Micros length) const {
    return std::clamp(end - counted_from_, Micros{}, length);
  }
  void set_queue(Micros time, ServerId server, std::size_t length, StepResult& step);

  const Scenario& scenario_;
  Micros counted_from_;
  std::vector<Server> servers_;
};

}  // namespace dapac
