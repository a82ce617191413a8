#pragma once

#include "adversary/privacy/measures/probe.hpp"

namespace dapac {

/// What remains unknown of a user who is drawn uniformly from some set, once its view is seen.
struct Uncertainty {
  double entropy_bits = 0;
  /// How often the best guess is right.
  double best_guess = 0;
};

/// One user's law, and where each of its coefficients stands in the view, if it is in it.
struct WatchedLaw {
  const QueryLaw* law;
  std::vector<std::optional<std::size_t>> place;
};

/// Sums over every value of the coefficients on which the users' laws differ.
/// Throws `OutOfReach` at once if that takes over `most_terms`.
Uncertainty uncertainty_by_enumeration(std::span<const WatchedLaw> users, std::size_t view_bits,
                                       double most_terms);

/// For each user, a number from 0 that is equal just where the views have the same distribution.
std::vector<std::size_t> number_distributions(std::span<const WatchedLaw> users,
                                              std::size_t view_bits);

}  // namespace dapac
