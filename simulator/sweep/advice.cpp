#include "simulator/sweep/advice.hpp"

namespace dapac {

bool is_recommendable(const SweepPoint& point) {
  return point.skipped.empty() && (!point.measured || point.measured->mismatches.empty()) &&
         !point.leaks() && !point.withstands_too_few();
}

std::map<Conditions, Advice> best_safe(std::span<const SweepPoint> points) {
  // Messages are padded to whole chunks, so their lengths may differ a little.
  const auto download = [](const SweepPoint& one) {
    return one.download_bytes() / static_cast<double>(one.calculated->message_bytes);
  };
  // Of two that are as quick, the one that downloads less is the better.
  const auto response = [&](const SweepPoint& one) {
    return std::pair(one.measured->price->response, download(one));
  };
  const auto lack_of_capacity = [&](const SweepPoint& one) {
    return std::pair(-*one.measured->price->capacity, download(one));
  };
  std::map<Conditions, Advice> advice;
  for (const auto& point : points) {
    if (!is_recommendable(point)) continue;
    const auto keep_least = [&](const SweepPoint*& best, const auto& cost) {
      if (best == nullptr || cost(point) < cost(*best)) best = &point;
    };
    auto& best = advice[point.calculated->conditions];
    keep_least(best.least_download, download);
    if (!point.measured || !point.measured->price) continue;
    keep_least(best.quickest, response);
    if (point.measured->price->capacity) keep_least(best.most_capacity, lack_of_capacity);
  }
  return advice;
}

std::optional<BetterDesign> better_design(std::span<const SweepPoint> points) {
  const auto* best = value_at(best_safe(points), Conditions{}).least_download;
  if (best == nullptr || best->n > max_designed_attributes || best->asked_collusion >= best->n) {
    return std::nullopt;
  }
  const auto bound = find_bound({best->sizes, best->asked_collusion});
  if (!bound || bound->rate() <= exact(best->rate())) return std::nullopt;
  return BetterDesign{best, bound->rate()};
}

}  // namespace dapac
