#include "adversary/privacy/guess.hpp"
#include "adversary/privacy/measures/exposure.hpp"

namespace dapac {

BlindGuesses::BlindGuesses(const Population* population, const Shape& shape, ServerSet known)
    : shape_(shape), known_(known) {
  if (population == nullptr) return;
  const auto class_of = [&](Policy policy) { return shape.first_like(policy, known); };
  for_each_class(*population, class_of, [&](const ClassMembers& one) {
    const auto commonest = std::ranges::max(one.entries, {}, &Population::Entry::people);
    Guess guess{commonest.policy, Fraction(commonest.people, one.people).real(), commonest.policy};
    for (const auto attribute : members(shape.all() - known)) {
      const auto value = std::ranges::max(one.count_values(shape, attribute), {},
                                          [](const auto& count) { return count.second; });
      guess.values = shape.with(guess.values, attribute, value.first);
    }
    by_class_.emplace(class_of(commonest.policy), guess);
  });
}

Guess BlindGuesses::about(Policy policy) const {
  const auto first = shape_.first_like(policy, known_);
  if (const auto found = by_class_.find(first); found != by_class_.end()) return found->second;
  return {first, 1 / static_cast<double>(shape_.combinations(shape_.all() - known_)), first};
}

}  // namespace dapac
