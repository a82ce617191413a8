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
  /// An observer that `picks_users` could guess only in the classes where that is easy, so it is
  /// held to the mean chance of those that it picked.
  DrawnUsersTest(const Population* population, const Shape& shape, ServerSet known,
                 bool picks_users = false);

  void add(const Trial& trial);
  [[nodiscard]] const Score& whole() const { return whole_; }
  [[nodiscard]] double p_value() const;

 private:
  void add_chances_of_class(Policy truth);

  const Shape* shape_;
  ServerSet known_;
  Score whole_;
  std::map<ServerId, Score> attributes_;
  /// Empty unless it picks users from a population. By the first policy of each class: the chance
  /// of the best guess of the whole policy, and then of each hidden attribute.
  std::map<Policy, std::vector<double>> class_chances_;
  std::vector<double> summed_chances_;
};

/// For users whose hidden values were shuffled at random within each class. If they were not, a
/// small value is only a reason to shuffle them.
double shuffled_users_p_value(std::span<const Trial> trials, const Shape& shape, ServerSet known);

}  // namespace dapac
