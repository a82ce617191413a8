#include "adversary/privacy/measures/exposure.hpp"
#include <algorithm>

namespace dapac {

boost::container::flat_map<Value, std::uint64_t> ClassMembers::count_values(
    const Shape& shape, ServerId attribute) const {
  boost::container::flat_map<Value, std::uint64_t> counts;
  for (const auto& entry : entries) counts[shape.value(entry.policy, attribute)] += entry.people;
  return counts;
}

void for_each_class(const Population& population, const ClassOf& class_of,
                    const std::function<void(const ClassMembers&)>& visit) {
  auto sorted = transformed(population.entries(), [&](Population::Entry entry) {
    return std::pair(class_of(entry.policy), entry);
  });
  std::ranges::stable_sort(sorted, {}, [](const auto& one) { return one.first; });
  std::vector<Population::Entry> entries;
  std::uint64_t people = 0;
  for (std::size_t at = 0; at < sorted.size(); ++at) {
    people += entries.emplace_back(sorted[at].second).people;
    if (at + 1 < sorted.size() && sorted[at + 1].first == sorted[at].first) continue;
    visit({entries, std::exchange(people, 0)});
    entries.clear();
  }
}

Exposure exposure_of(const Population& population, const Shape& shape, ServerSet hidden,
                     const ClassOf& class_of) {
  Exposure exposure;
  for_each_class(population, class_of, [&](const ClassMembers& one) {
    const auto add = [&](Guessable& guessable, std::uint64_t most) {
      guessable.right += most;
      if (most == one.people) guessable.certain += most;
    };
    const ExposedClass exposed{std::ranges::max(one.entries, {}, &Population::Entry::people),
                               one.people};
    add(exposure.whole, exposed.commonest.people);
    if (one.people == 1) ++exposure.alone;
    for (const auto attribute : members(hidden)) {
      add(exposure.attributes[attribute],
          std::ranges::max(one.count_values(shape, attribute) | std::views::values));
    }
    auto& worst = exposure.worst_classes;
    worst.insert(std::ranges::upper_bound(worst, exposed, &ExposedClass::is_worse_than), exposed);
    if (worst.size() > Exposure::most_classes_kept) worst.pop_back();
  });
  return exposure;
}

Fraction chance_of_guessing(const Population* population, const Shape& shape, ServerSet known) {
  if (population == nullptr) return {shape.combinations(known), shape.policy_count()};
  const auto class_of = [&](Policy policy) { return shape.first_like(policy, known); };
  return {exposure_of(*population, shape, {}, class_of).whole.right, population->people()};
}

}  // namespace dapac
