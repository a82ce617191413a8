#pragma once

#include <functional>

#include "protocol/shape.hpp"

namespace dapac {

/// A set of policies: for each attribute, the values that it may have.
class Pattern {
 public:
  /// An empty list allows every value.
  Pattern(const Shape& shape, std::vector<std::vector<Value>> values);

  [[nodiscard]] std::size_t policy_count() const { return policy_count_; }
  [[nodiscard]] bool matches(const Shape& shape, Policy policy) const;
  [[nodiscard]] bool lies_inside(const Pattern& other) const;

  void for_each_policy(const Shape& shape, const std::function<void(Policy)>& visit) const;

 private:
  /// Each in rising order, and empty rather than complete.
  std::vector<std::vector<Value>> values_;
  std::size_t policy_count_ = 1;
};

}  // namespace dapac
