#pragma once

#include <algorithm>
#include <optional>
#include <vector>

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
  std::size_t concurrency = 1;
  /// If there are any, users come at random at these rates, one rate after the other, however many
  /// are under way.
  std::vector<ArrivalRate> arrivals{};

  [[nodiscard]] bool has_arrivals() const { return !arrivals.empty(); }
  /// There are arrivals.
  [[nodiscard]] Fraction highest_rate() const {
    return std::ranges::max(arrivals, {}, &ArrivalRate::per_second).per_second;
  }
};

}  // namespace dapac
