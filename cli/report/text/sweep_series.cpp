#include "cli/report/text/sweep_series.hpp"

#include <fmt/format.h>

#include "cli/report/text/sweep_text.hpp"

namespace dapac {

std::string Slice::title(Coordinate varied) const {
  return fmt::format("{} = {}, T = {}", varied == &SweepPoint::k ? "N" : "K", fixed,
                     asked_collusion);
}

std::vector<std::string> scheme_names_in(std::span<const SweepPoint> points) {
  std::vector<std::string> schemes;
  for (const auto& point : points) {
    if (!index_of(schemes, point.scheme)) schemes.push_back(point.scheme);
  }
  return schemes;
}

std::string label_of(const std::vector<const SweepPoint*>& points) {
  const auto withstands = [](const SweepPoint* point) { return point->calculated->withstands; };
  const auto* weakest = std::ranges::min(points, {}, withstands);
  const bool varies = withstands(weakest) != withstands(std::ranges::max(points, {}, withstands));
  if (varies && std::ranges::all_of(points, [&](const SweepPoint* point) {
        return withstands(point) + 1 == point->n;
      })) {
    return weakest->scheme + ", T = N-1";
  }
  // The last has the largest N, at which a T that falls short shows.
  return fmt::format("{}, T = {}", weakest->scheme,
                     withstands_text(varies ? *weakest : *points.back()));
}

std::vector<Slice> slices_of(std::span<const SweepPoint> points, Coordinate varied) {
  const auto schemes = scheme_names_in(points);
  std::map<std::pair<std::size_t, std::size_t>,
           std::map<std::size_t, std::vector<const SweepPoint*>>>
      sorted;
  for (const auto& point : points) {
    auto& by_scheme = sorted[{point.asked_collusion, varied == &SweepPoint::k ? point.n : point.k}];
    if (point.calculated) by_scheme[index_of(schemes, point.scheme).value()].push_back(&point);
  }
  std::vector<Slice> slices;
  for (const auto& [place, by_scheme] : sorted) {
    auto& slice = slices.emplace_back(Slice{place.second, place.first, {}});
    for (const auto& [number, its_points] : by_scheme) {
      slice.series.push_back({number, label_of(its_points), its_points});
    }
  }
  return slices;
}

}  // namespace dapac
