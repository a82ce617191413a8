#include "adversary/privacy/observer/belief.hpp"
#include <algorithm>
#include "base/portable_math.hpp"

namespace dapac {

namespace {

std::size_t likeliest(const Candidates& candidates, const Evidence& evidence) {
  return std::ranges::max(
      std::views::iota(std::size_t{0}, candidates.size()), {},
      [&](std::size_t place) { return evidence[place] + candidates.prior_of(place); });
}

}  // namespace

std::optional<std::size_t> Candidates::place_of(Policy policy) const {
  if (policy < first) return std::nullopt;
  const auto distance = as<Policy>(raw(policy) - raw(first));
  const auto found = std::ranges::lower_bound(distances, distance);
  if (found == distances.end() || *found != distance) return std::nullopt;
  return static_cast<std::size_t>(found - distances.begin());
}

void Belief::add(LeakChannel channel, Evidence evidence) {
  if (evidence.empty()) return;
  auto& leads = leads_.at(raw(channel));
  for (const auto& [place, lead] : leads) evidence[place] += lead;
  const auto [least, most] = std::ranges::minmax(evidence);
  // Two retrievals' worth, so that false positions beside a witness drop out for good.
  auto rest = std::max(least, most - 2 * conclusive);
  if (evidence.size() > most_kept) {
    auto sorted = evidence;
    std::ranges::nth_element(sorted, sorted.begin() + most_kept, std::greater{});
    // Where many tie for the lead, dropping them would lose all that is known.
    if (sorted[most_kept] < most) rest = std::max(rest, sorted[most_kept]);
  }
  leads.clear();
  for (std::size_t place = 0; place < evidence.size(); ++place) {
    if (evidence[place] > rest) leads.emplace_back(place, evidence[place] - rest);
  }
  leads.shrink_to_fit();
}

void Belief::doubt(std::size_t candidates) {
  const auto most_lead = static_cast<float>(portable_log(static_cast<double>(candidates)));
  for (auto& leads : leads_) {
    if (leads.empty()) continue;
    const auto excess = std::max(std::ranges::max(leads | std::views::values) - most_lead, 0.0F);
    for (auto& entry : leads) entry.second -= excess;
    std::erase_if(leads, [](const auto& entry) { return entry.second <= 0; });
  }
}

bool Belief::is_blank() const { return std::ranges::all_of(leads_, &Leads::empty); }

Guess Belief::guess(const Shape& shape, ServerSet hidden, const Candidates& candidates,
                    const Evidence& open_return) const {
  Guess guess;
  Evidence all(candidates.size());
  for (const auto channel : each<LeakChannel>(leads_.size())) {
    auto evidence = channel == LeakChannel::returns ? open_return : Evidence();
    const auto& leads = leads_.at(raw(channel));
    if (leads.empty() && evidence.empty()) continue;
    evidence.resize(candidates.size());
    for (const auto& [place, lead] : leads) evidence[place] += lead;
    guess.by_channel.at(raw(channel)) = candidates[likeliest(candidates, evidence)];
    std::ranges::transform(all, evidence, all.begin(), std::plus{});
  }
  const auto best = likeliest(candidates, all);
  const auto top = all[best] + candidates.prior_of(best);
  const auto attributes = members(hidden);
  auto odds_of_values =
      transformed(attributes, [&](ServerId one) { return std::vector<double>(shape.size(one)); });
  double odds_of_all = 0;
  for (std::size_t place = 0; place < candidates.size(); ++place) {
    const auto gap = all[place] + candidates.prior_of(place) - top;
    if (gap <= -conclusive / 2) continue;
    const auto odds = portable_exp(gap);
    odds_of_all += odds;
    for (std::size_t at = 0; at < attributes.size(); ++at) {
      odds_of_values[at][raw(shape.value(candidates[place], attributes[at]))] += odds;
    }
  }
  guess.values = guess.policy = candidates[best];
  guess.probability = 1 / odds_of_all;
  for (std::size_t at = 0; at < attributes.size(); ++at) {
    const auto& odds = odds_of_values[at];
    guess.values = shape.with(
        guess.values, attributes[at],
        as<Value>(static_cast<std::size_t>(std::ranges::max_element(odds) - odds.begin())));
  }
  return guess;
}

}  // namespace dapac
