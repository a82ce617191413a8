#pragma once

#include "simulator/scenario/scenario.hpp"

namespace dapac {

enum class TimingVerdict : std::uint8_t { even, uneven };

constexpr auto keywords(TimingVerdict /*tag*/) {
  return std::to_array<std::string_view>({"even", "uneven"});
}

/// Whether a time that some server sees can depend on a user's hidden attributes.
struct Timing {
  /// Nothing where no time is charged for terms or bytes, and nothing else is amiss.
  std::optional<TimingVerdict> verdict;
  /// Each reason for `uneven`, with its cure.
  std::vector<std::string> reasons;
};

Timing timing_of(const Scenario& scenario);

}  // namespace dapac
