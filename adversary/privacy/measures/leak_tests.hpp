#pragma once

#include <map>
#include "adversary/privacy/measures/score.hpp"

namespace dapac {

// Whether guesses are too good for servers that learned nothing. Each tests the whole policy and
// each hidden attribute. Each p-value is divided by its test's part of the allowance, and the parts
// add up to 1. So with both together, one falls below `leak_p_value` with no more than that
// probability.

struct Trial {
  Policy truth{};
  /// The guess of the whole policy, and that of each attribute by itself.
  Policy policy{};
  Policy values{};
};

/// For users who were drawn independently from a population, which is uniform if it is null.
class DrawnUsersTest {
 public:
  DrawnUsersTest(const Population* population, const Shape& shape, ServerSet known);

  void add(const Trial& trial);
  [[nodiscard]] const Score& whole() const { return whole_; }
  [[nodiscard]] double p_value() const;

 private:
  const Shape* shape_;
  Score whole_;
  std::map<ServerId, Score> attributes_;
};

/// For users whose hidden values were shuffled at random within each class. If they were not, a
/// small value is only a reason to shuffle them.
double shuffled_users_p_value(std::span<const Trial> trials, const Shape& shape, ServerSet known);

}  // namespace dapac
