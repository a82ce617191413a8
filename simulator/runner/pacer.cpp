#include "simulator/runner/pacer.hpp"

#include "simulator/runner/arrivals.hpp"

namespace dapac {
namespace {

/// Each user's time and place, in order of time.
std::vector<std::pair<Micros, std::size_t>> spread_over(Micros period, std::size_t users,
                                                        Random random) {
  std::vector<std::pair<Micros, std::size_t>> phases;
  phases.reserve(users);
  for (std::size_t place = 0; place < users; ++place) {
    phases.emplace_back(random.below(static_cast<std::uint64_t>(period.count())), place);
  }
  std::ranges::sort(phases);
  return phases;
}

}  // namespace

void Pacer::pace(const Start& start) const {
  const auto& pacing = step.pacing();
  const auto users = step.user_count();
  // A user with a schedule gets one order for all its repeats, and any other an order for each.
  const auto rounds = pacing.schedule ? 1 : step.repeats();
  const auto give = [&](std::size_t place, std::optional<Micros> arrived_at) {
    start(place, {{}, arrived_at, step.repeats() / rounds, pacing.schedule.value_or(Schedule{})});
  };
  if (pacing.has_arrivals()) {
    Arrivals arrivals(pacing.arrivals, began_at, seeded_key(seed, "arrivals", step_number));
    for (std::size_t given = 0; given < rounds * users; ++given) {
      const auto time = arrivals.next();
      simulation.run_to(time);
      give(given % users, time);
    }
  } else if (pacing.schedule && pacing.schedule->kind == Schedule::Kind::every) {
    const Random random(seeded_key(seed, "phases", step_number));
    for (const auto& [phase, place] : spread_over(pacing.schedule->time, users, random)) {
      simulation.run_to(began_at + phase);
      simulation.await_at_most(pacing.concurrency - 1);
      give(place, began_at + phase);
    }
  } else {
    for (std::size_t given = 0; given < rounds * users; ++given) {
      // A round begins only when the last one has ended.
      simulation.await_at_most(given % users == 0 ? 0 : pacing.concurrency - 1);
      give(given % users, given < users ? std::optional(began_at) : std::nullopt);
    }
  }
}

}  // namespace dapac
