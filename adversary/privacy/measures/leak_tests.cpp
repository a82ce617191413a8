#include "adversary/privacy/measures/leak_tests.hpp"
#include "adversary/privacy/measures/exposure.hpp"
#include "base/portable_math.hpp"

namespace dapac {

namespace {

constexpr double part_of_drawn_policies = 0.5;
constexpr double part_of_drawn_attributes = 0.2;
constexpr double part_of_shuffled_policies = 0.2;
constexpr double part_of_shuffled_attributes = 0.1;

/// Hits under a shuffle are not independent, so no binomial tail applies. Instead the users' values
/// are revealed one by one, and each hit has a known chance: the share of the guessed values among
/// those of its class that are left. A bet on hits at fair odds multiplies its stake by 1/p with a
/// probability of at most p.
double betting_p_value(std::span<const Trial> trials, const Shape& shape, ServerSet known,
                       ServerSet guessed, Policy Trial::*guess) {
  // How many times more a hit pays than a miss. The stake is split evenly among these.
  constexpr std::array payoffs{1.05, 1.15, 1.4, 2.0, 4.0, 16.0, 1000.0};
  std::unordered_map<Policy, double> left_in_class;
  std::unordered_map<Policy, double> left_with_values;
  for (const auto& trial : trials) {
    ++left_in_class[shape.first_like(trial.truth, known)];
    ++left_with_values[shape.first_like(trial.truth, known | guessed)];
  }
  std::array<double, payoffs.size()> log_gains{};
  for (const auto& trial : trials) {
    const auto truth = shape.first_like(trial.truth, known | guessed);
    const auto named = shape.with(truth, guessed, trial.*guess);
    const auto chance =
        value_at(left_with_values, named) / left_in_class[shape.first_like(truth, known)]--;
    --left_with_values[truth];
    for (std::size_t bet = 0; bet < payoffs.size(); ++bet) {
      log_gains.at(bet) += portable_log((named == truth ? payoffs.at(bet) : 1) /
                                        (1 + (payoffs.at(bet) - 1) * chance));
    }
  }
  return payoffs.size() * portable_exp(-std::max(std::ranges::max(log_gains), 0.0));
}

}  // namespace

DrawnUsersTest::DrawnUsersTest(const Population* population, const Shape& shape, ServerSet known,
                               bool picks_users)
    : shape_(&shape), known_(known) {
  const auto hidden = shape.all() - known;
  whole_.chance = chance_of_guessing(population, shape, known);
  for (const auto attribute : members(hidden)) {
    attributes_[attribute].chance = {1, shape.size(attribute)};
  }
  if (population == nullptr) return;
  const auto class_of = [&](Policy policy) { return shape.first_like(policy, known); };
  for (const auto& [attribute, guessable] :
       exposure_of(*population, shape, hidden, class_of).attributes) {
    attributes_[attribute].chance = {guessable.right, population->people()};
  }
  if (!picks_users) return;
  summed_chances_.resize(1 + attributes_.size());
  for_each_class(*population, class_of, [&](const ClassMembers& one) {
    const auto commonest = std::ranges::max(one.entries, {}, &Population::Entry::people);
    auto& chances = class_chances_[class_of(commonest.policy)];
    chances.push_back(Fraction(commonest.people, one.people).real());
    for (const auto attribute : members(hidden)) {
      const auto counts = one.count_values(shape, attribute);
      chances.push_back(Fraction(std::ranges::max(counts | std::views::values), one.people).real());
    }
  });
}

/// Above their mean, trials of unequal chances have a thinner tail than the binomial one
/// (Hoeffding, 1956).
void DrawnUsersTest::add_chances_of_class(Policy truth) {
  const auto& chances = class_chances_.at(shape_->first_like(truth, known_));
  std::size_t at = 0;
  const auto add_to = [&](Score& score) {
    summed_chances_[at] += chances[at];
    score.chance = proportion_near(summed_chances_[at++] / static_cast<double>(score.guesses + 1));
  };
  add_to(whole_);
  for (auto& [attribute, score] : attributes_) add_to(score);
}

void DrawnUsersTest::add(const Trial& trial) {
  if (!class_chances_.empty()) add_chances_of_class(trial.truth);
  whole_.add(trial.policy == trial.truth, std::nullopt);
  const auto wrong = shape_->differing(trial.values, trial.truth);
  for (auto& [attribute, score] : attributes_) score.add(!contains(wrong, attribute), std::nullopt);
}

double DrawnUsersTest::p_value() const {
  auto least = whole_.p_value() / part_of_drawn_policies;
  for (const auto& [attribute, score] : attributes_) {
    least = std::min(least, score.p_value() * static_cast<double>(attributes_.size()) /
                                part_of_drawn_attributes);
  }
  return least;
}

double shuffled_users_p_value(std::span<const Trial> trials, const Shape& shape, ServerSet known) {
  const auto hidden = members(shape.all() - known);
  auto least = betting_p_value(trials, shape, known, shape.all() - known, &Trial::policy) /
               part_of_shuffled_policies;
  for (const auto attribute : hidden) {
    least = std::min(least, betting_p_value(trials, shape, known, only(attribute), &Trial::values) *
                                static_cast<double>(hidden.size()) / part_of_shuffled_attributes);
  }
  return least;
}

}  // namespace dapac
