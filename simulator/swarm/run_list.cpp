#include "simulator/swarm/run_list.hpp"

#include <algorithm>

namespace dapac {

RunList::RunList(std::vector<Seeds> by_scenario) : seeds_(std::move(by_scenario)) {
  for (const auto& seeds : seeds_) starts_.push_back(size() + seeds.count);
}

std::size_t RunList::scenario_of(RunNumber number) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(starts_, raw(number)) -
                                  starts_.begin()) -
         1;
}

Seed RunList::seed_of(RunNumber number) const {
  const auto scenario = scenario_of(number);
  const auto& seeds = seeds_[scenario];
  return as<Seed>(raw(seeds.first) + (raw(number) - starts_[scenario]) * seeds.step);
}

std::optional<RunNumber> RunList::number_of(std::size_t scenario, Seed seed) const {
  const auto& [first, count, step] = seeds_[scenario];
  const auto distance = raw(seed) - raw(first);
  if (seed < first || distance % step != 0 || distance / step >= count) return std::nullopt;
  return as<RunNumber>(starts_[scenario] + distance / step);
}

}  // namespace dapac
