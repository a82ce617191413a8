#include "simulator/scenario/pattern.hpp"

#include <algorithm>

namespace dapac {

Pattern::Pattern(const Shape& shape, std::vector<std::vector<Value>> values)
    : values_(std::move(values)) {
  for (const auto attribute : shape.servers()) {
    auto& allowed = values_[raw(attribute)];
    std::ranges::sort(allowed);
    allowed.erase(std::ranges::unique(allowed).begin(), allowed.end());
    if (allowed.size() == shape.size(attribute)) allowed.clear();
    policy_count_ *= allowed.empty() ? shape.size(attribute) : allowed.size();
  }
}

bool Pattern::matches(const Shape& shape, Policy policy) const {
  return std::ranges::all_of(shape.servers(), [&](ServerId attribute) {
    const auto& allowed = values_[raw(attribute)];
    return allowed.empty() || std::ranges::binary_search(allowed, shape.value(policy, attribute));
  });
}

bool Pattern::lies_inside(const Pattern& other) const {
  return std::ranges::equal(values_, other.values_, [](const auto& inner, const auto& outer) {
    return outer.empty() || (!inner.empty() && std::ranges::includes(outer, inner));
  });
}

void Pattern::for_each_policy(const Shape& shape, const std::function<void(Policy)>& visit) const {
  for (std::size_t number = 0; number < policy_count_; ++number) {
    std::size_t rank = 0;
    auto digits = number;
    for (const auto attribute : shape.servers()) {
      const auto& allowed = values_[raw(attribute)];
      const auto choices = allowed.empty() ? shape.size(attribute) : allowed.size();
      rank += (allowed.empty() ? digits % choices : raw(allowed[digits % choices])) *
              shape.stride(attribute);
      digits /= choices;
    }
    visit(as<Policy>(rank));
  }
}

}  // namespace dapac
