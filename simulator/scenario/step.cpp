#include "simulator/scenario/step.hpp"

#include <cmath>

namespace dapac {

std::span<const UserId> Step::users() const {
  using Users = std::span<const UserId>;
  return visit_cases(
      action, [](const Retrieve& step) { return Users(step.users); },
      [](const Crowd&) { return Users(); }, [](const Change& step) { return Users(&step.user, 1); },
      [](const Revoke& step) { return Users(&step.user, 1); }, [](const Wait&) { return Users(); });
}

std::size_t Step::retrievals() const {
  if (const auto* crowd = std::get_if<Crowd>(&action)) return crowd->size;
  return retrieve() ? retrieve()->repeats * retrieve()->users.size() : 0;
}

const Pacing& Step::pacing() const {
  static const Pacing one_at_a_time;
  if (const auto* crowd = std::get_if<Crowd>(&action)) return crowd->pacing;
  return retrieve() ? retrieve()->pacing : one_at_a_time;
}

double Step::least_seconds(Micros quickest) const {
  const auto seconds = [](Micros time) { return std::chrono::duration<double>(time).count(); };
  if (const auto* wait = std::get_if<Wait>(&action)) return seconds(wait->length);
  const auto count = static_cast<double>(retrievals());
  const auto concurrency = pacing().concurrency;
  // That many random gaps fall short of their mean by more with a probability below 10^−10.
  if (pacing().has_arrivals()) {
    return std::max(count - 7 * std::sqrt(count), 0.0) / pacing().highest_rate().real();
  }
  const auto at_once = retrieve() != nullptr ? std::min(concurrency, users().size()) : concurrency;
  return count / static_cast<double>(at_once) * seconds(quickest);
}

}  // namespace dapac
