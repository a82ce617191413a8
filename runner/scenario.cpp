#include "runner/scenario.hpp"

#include <algorithm>

namespace dapac {

bool Scenario::keeps_answers(UserId user) const {
  return software.safeguards != Safeguards{} || std::ranges::any_of(steps, [&](const Step& step) {
           return step.accomplice == user || (step.user == user && (step.attack || step.target));
         });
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
