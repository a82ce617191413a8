#pragma once

#include "simulator/design/bound.hpp"
#include "simulator/sweep/sweep.hpp"

// Each takes one comparison: points that share a system and an asked T.
namespace dapac {

/// The best schemes of one kind. The last two are null if the sweep cannot tell.
struct Advice {
  const SweepPoint* least_download = nullptr;
  const SweepPoint* quickest = nullptr;
  const SweepPoint* most_capacity = nullptr;
};

/// Whether it leaks nothing, withstands the asked T, and has no figure in doubt.
bool is_recommendable(const SweepPoint& point);

/// For each set of conditions, the best among the points that can be recommended.
std::map<Conditions, Advice> best_safe(std::span<const SweepPoint> points);

/// Where `dapac design` beats every scheme of a comparison that keeps to the paper's model.
struct BetterDesign {
  const SweepPoint* beaten = nullptr;
  Rational rate;
};
std::optional<BetterDesign> better_design(std::span<const SweepPoint> points);

}  // namespace dapac
