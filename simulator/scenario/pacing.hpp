#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "actors/order.hpp"
#include "base/fraction.hpp"
#include "base/ids.hpp"

namespace dapac {

struct ArrivalRate {
  Fraction per_second;
  /// The last rate of a step has no end.
  std::optional<Micros> length{};
};

/// When the retrievals of a step begin.
struct Pacing {
  static constexpr std::size_t unlimited = SIZE_MAX;

  /// With a schedule this counts users, and otherwise retrievals. So do the arrivals.
  std::size_t concurrency = 1;
  /// If there are any, users come at random at these rates, one rate after the other, however many
  /// are under way.
  std::vector<ArrivalRate> arrivals{};
  /// With one, each user keeps its own time. Without, repeats go in rounds.
  std::optional<Schedule> schedule{};
  /// The times and the load of the step leave out this much of its start.
  Micros warmup{};

  [[nodiscard]] bool has_arrivals() const { return !arrivals.empty(); }
  /// Whether time may pass with no retrieval under way.
  [[nodiscard]] bool is_spread_out() const {
    return has_arrivals() || (schedule && schedule->time > Micros{});
  }
  /// There are arrivals.
  [[nodiscard]] Fraction highest_rate() const {
    return std::ranges::max(arrivals, {}, &ArrivalRate::per_second).per_second;
  }
};

}  // namespace dapac
