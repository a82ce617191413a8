#include "adversary/privacy/population.hpp"
#include <algorithm>
#include <stdexcept>

namespace dapac {

Population::Population(std::string source, std::vector<Entry> rows, std::vector<std::string> names)
    : source_(std::move(source)), rows_(std::move(rows)), names_(std::move(names)) {
  auto sorted = rows_;
  std::ranges::sort(sorted, {}, &Entry::policy);
  std::uint64_t total = 0;
  for (const auto& [policy, people] : sorted) {
    if (people > most_people - total) throw std::invalid_argument("a population is too large");
    if (people == 0) continue;
    if (entries_.empty() || entries_.back().policy != policy) {
      entries_.push_back({policy, 0});
      people_up_to_.emplace_back();
    }
    entries_.back().people += people;
    people_up_to_.back() = total += people;
  }
  if (total == 0) throw std::invalid_argument("a population has nobody");
  if (!names_.empty() && names_.size() != rows_.size()) {
    throw std::invalid_argument("a population's names do not fit its rows");
  }
}

std::optional<std::size_t> Population::place_of(Policy policy) const {
  const auto found = std::ranges::lower_bound(entries_, policy, {}, &Entry::policy);
  if (found == entries_.end() || found->policy != policy) return std::nullopt;
  return static_cast<std::size_t>(found - entries_.begin());
}

Policy Population::draw(Random& random) const {
  const auto found = std::ranges::upper_bound(people_up_to_, random.below(people()));
  return entries_[static_cast<std::size_t>(found - people_up_to_.begin())].policy;
}

std::size_t Population::memory_bytes() const {
  return (rows_.capacity() + entries_.capacity()) * sizeof(Entry) +
         people_up_to_.capacity() * sizeof(std::uint64_t) +
         names_.capacity() * 2 * sizeof(std::string);
}

}  // namespace dapac
