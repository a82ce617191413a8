#pragma once

#include "actors/events/events.hpp"
#include "simulator/scenario/scenario.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// Counts what a step costs: its frames, what became of them, and what users downloaded.
class TrafficCounter {
 public:
  explicit TrafficCounter(const Scenario& scenario);

  /// What was sent and came under the old name counts as traffic, but not towards the rate.
  void count(const event::FailedOver& failover, StepResult& step) const;
  static void count(const event::Moved& moved, StepResult& step);
  void count(Micros time, const event::Dropped& dropped, StepResult& step);
  /// Returns whether this is the step's fullest retrieval so far, which gives it its rate.
  bool count(const event::Finished& finished, StepResult& step) const;

  /// For each outage, whether it has dropped a frame.
  [[nodiscard]] const std::vector<bool>& outages_met() const { return outages_met_; }

 private:
  struct Download {
    std::uint64_t equations = 0;
    std::uint64_t bytes = 0;
  };

  Download count_frames(std::span<const Exchange> exchanges, StepResult& step) const;

  const Scenario& scenario_;
  std::vector<bool> outages_met_;
  /// By server and cause: the outages that no drop has come after yet, by their start.
  std::map<std::tuple<ServerId, std::optional<Replica>, DropCause>,
           std::multimap<Micros, std::size_t>>
      unmet_;
};

}  // namespace dapac
