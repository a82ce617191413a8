#pragma once

#include <functional>

#include "actors/simulation.hpp"
#include "simulator/scenario/step.hpp"

namespace dapac {

/// Gives a step's users their orders, at the times that its pacing sets.
struct Pacer {
  /// Takes a user's place in the step, and an order that lacks only its task.
  using Start = std::function<void(std::size_t, Order)>;

  Simulation& simulation;
  const Step& step;
  std::size_t step_number;
  Seed seed;
  Micros began_at;

  /// Returns when the last order has been given.
  void pace(const Start& start) const;
};

}  // namespace dapac
