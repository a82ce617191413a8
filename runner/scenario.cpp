#include "runner/scenario.hpp"

namespace dapac {

std::set<UserId> Scenario::answer_keepers() const {
  const bool servers_flawed = software.safeguards != Safeguards{};
  std::set<UserId> keepers;
  for (const auto& step : steps) {
    if (step.user && (servers_flawed || step.attack || step.target)) keepers.insert(*step.user);
    if (step.accomplice) keepers.insert(*step.accomplice);
  }
  return keepers;
}

Attributes numbered_attributes(std::span<const std::size_t> sizes) {
  Attributes attributes;
  for (const auto size : sizes) {
    attributes.push_back({"a" + std::to_string(attributes.size() + 1), {}});
    for (std::size_t value = 1; value <= size; ++value) {
      attributes.back().values.push_back(std::to_string(value));
    }
  }
  return attributes;
}

}  // namespace dapac
