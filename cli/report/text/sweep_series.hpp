#pragma once

#include "simulator/sweep/sweep.hpp"

// How a sweep's points make curves, on the page and in LaTeX alike.
namespace dapac {

using Coordinate = std::size_t SweepPoint::*;

/// One scheme's calculated points in one chart.
struct SchemeSeries {
  /// The scheme's place in the sweep, which gives it one look in every chart.
  std::size_t number = 0;
  /// With its T.
  std::string label;
  std::vector<const SweepPoint*> points;
};

/// The points that share an asked T and the coordinate that is not varied.
struct Slice {
  std::size_t fixed = 0;
  std::size_t asked_collusion = 1;
  std::vector<SchemeSeries> series;

  /// `N = 4, T = 2`.
  [[nodiscard]] std::string title(Coordinate varied) const;
};

inline bool varies(std::span<const SweepPoint> points, Coordinate coordinate) {
  return std::ranges::any_of(
      points, [&](const SweepPoint& point) { return point.*coordinate != points[0].*coordinate; });
}

std::vector<std::string> scheme_names_in(std::span<const SweepPoint> points);
/// By T, and then by the fixed coordinate. A slice with no calculated point has no series.
std::vector<Slice> slices_of(std::span<const SweepPoint> points, Coordinate varied);
/// `gated, T = 2`, `naive, T = N-1`, or `paper, T = 1 < 2` where it falls short.
std::string label_of(const std::vector<const SweepPoint*>& points);

}  // namespace dapac
