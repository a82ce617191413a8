#include "adversary/privacy/measures/score.hpp"

#include <boost/math/special_functions/beta.hpp>

namespace dapac {
namespace {

/// The probability of `successes` or more in `trials`.
double upper_tail(std::uint64_t successes, std::uint64_t trials, double probability) {
  if (successes == 0) return 1;
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  // The tail of a binomial distribution is the regularised incomplete beta function.
  return boost::math::ibeta(static_cast<double>(successes),
                            static_cast<double>(trials - successes + 1), probability, InDoubles{});
}

constexpr int grid_steps = 10'000;

/// The last step of the grid that so many successes rule out. Searching a grid, unlike rounding
/// a root, gives every toolchain the same digits.
int lower_step(std::uint64_t successes, std::uint64_t trials) {
  const auto steps = std::views::iota(1, grid_steps);
  const auto ruled_out = [&](int step) {
    return upper_tail(successes, trials, static_cast<double>(step) / grid_steps) <= 0.025;
  };
  return static_cast<int>(std::ranges::partition_point(steps, ruled_out) - steps.begin());
}

}  // namespace

double Score::p_value() const { return upper_tail(correct, guesses, chance.real()); }

std::array<double, 2> Score::interval() const {
  // The upper limit for right guesses is 1 minus the lower limit for wrong ones.
  return {static_cast<double>(lower_step(correct, guesses)) / grid_steps,
          static_cast<double>(grid_steps - lower_step(guesses - correct, guesses)) / grid_steps};
}

ObserverVerdict Score::verdict_alone() const {
  if (p_value() < leak_p_value) return ObserverVerdict::leak;
  return guesses < enough_guesses ? ObserverVerdict::too_few_samples : ObserverVerdict::none_found;
}

}  // namespace dapac
