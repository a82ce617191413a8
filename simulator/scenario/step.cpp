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

std::size_t Step::user_count() const {
  if (const auto* crowd = std::get_if<Crowd>(&action)) return crowd->size;
  return retrieve() ? retrieve()->users.size() : 0;
}

std::size_t Step::repeats() const {
  if (const auto* crowd = std::get_if<Crowd>(&action)) return crowd->repeats;
  return retrieve() ? retrieve()->repeats : 0;
}

std::optional<double> Step::open_rate() const {
  const auto& schedule = pacing().schedule;
  if (!schedule) {
    return pacing().has_arrivals() ? std::optional(pacing().highest_rate().real()) : std::nullopt;
  }
  if (schedule->kind == Schedule::Kind::think) return std::nullopt;
  const auto of_all = static_cast<double>(user_count()) / seconds_in(schedule->time);
  if (!pacing().has_arrivals()) return of_all;
  // Each period brings back those who began in the ones before.
  const auto beginning = pacing().highest_rate().real();
  return std::clamp(of_all, beginning, beginning * static_cast<double>(repeats()));
}

std::size_t Step::most_at_once() const {
  if (pacing().schedule) return std::min(user_count(), pacing().concurrency);
  return pacing().has_arrivals() ? retrievals() : std::min(retrievals(), pacing().concurrency);
}

const Pacing& Step::pacing() const {
  static const Pacing one_at_a_time;
  if (const auto* crowd = std::get_if<Crowd>(&action)) return crowd->pacing;
  return retrieve() ? retrieve()->pacing : one_at_a_time;
}

double Step::least_seconds(Micros quickest) const {
  if (const auto* wait = std::get_if<Wait>(&action)) return seconds_in(wait->length);
  const auto& schedule = pacing().schedule;
  const auto orders = static_cast<double>(schedule ? user_count() : retrievals());
  auto one_order = seconds_in(quickest);
  if (schedule) {
    const auto turn = schedule->kind == Schedule::Kind::think ? schedule->time + quickest
                                                              : std::max(schedule->time, quickest);
    one_order += static_cast<double>(repeats() - 1) * seconds_in(turn);
  }
  if (pacing().has_arrivals()) {
    // That many random gaps fall short of their mean by more with a probability below 10^−10.
    return std::max(orders - 7 * std::sqrt(orders), 0.0) / pacing().highest_rate().real() +
           one_order;
  }
  const auto at_once = std::clamp<std::size_t>(user_count(), 1, pacing().concurrency);
  return orders / static_cast<double>(at_once) * one_order;
}

}  // namespace dapac
