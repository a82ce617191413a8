#include "adversary/privacy/observer/row_evidence.hpp"
#include "base/portable_math.hpp"
#include "protocol/witness.hpp"

namespace dapac {

namespace {

/// It is 0 unless the share of ones is far from a half.
double weight_of_a_one(const ObserverKnowledge& knowledge, const Key& key) {
  constexpr double enough_coins = 10'000;
  constexpr double least_bias = 0.05;
  const auto& scheme = knowledge.scheme;
  if (knowledge.client_is_sound || scheme.total_load().coefficients == 0) return 0;
  Random random(key);
  double ones = 1;
  double coins = 2;
  // An outside client may send no coefficient at all.
  for (double users = 0; coins < enough_coins && users < enough_coins; ++users) {
    FairRandomness randomness(scheme, random);
    for (const auto& rows : knowledge.client(scheme, Policy{0}, randomness)) {
      for (const auto& row : rows) {
        ones += static_cast<double>(row.coefficients.count());
        coins += static_cast<double>(row.coefficients.size());
      }
    }
  }
  return std::abs(ones / coins - 0.5) < least_bias ? 0 : portable_log((coins - ones) / ones);
}

}  // namespace

RowEvidence::RowEvidence(const ObserverKnowledge& knowledge, const Key& key)
    : scheme_(knowledge.scheme),
      sees_stamps_(
          std::ranges::any_of(knowledge.watched,
                              [&](ServerId server) { return scheme_.is_witness(server); }) &&
          knowledge.watched.size() > 1),
      weight_of_a_one_(weight_of_a_one(knowledge, key)) {
  for (const auto& group : scheme_.groups()) {
    if (group.is_lone()) continue;
    for (auto& found : group.cancellations(set_of(knowledge.watched))) {
      if (found.shares.any()) exposing_.try_emplace(group.number, std::move(found));
    }
  }
}

void RowEvidence::add_bias(const Group& group, Type type, std::span<const Row* const> rows,
                           const Candidates& candidates, Evidence& evidence) const {
  for (std::size_t ask = 0; ask < rows.size(); ++ask) {
    if (rows[ask] == nullptr) continue;
    for_each_one(group.asks[ask].wanted, [&](std::size_t share) {
      group.for_each_message(type, [&](std::size_t position, Policy message) {
        if (const auto place = candidates.place_of(message)) {
          evidence[*place] +=
              (rows[ask]->coefficients[position * group.shares.size() + share] ? 1 : -1) *
              weight_of_a_one_;
        }
      });
    });
  }
}

Evidence RowEvidence::of(const SeenRows& seen, const Candidates& candidates) const {
  Evidence evidence(candidates.size());
  for (const auto& [type, rows] : seen.by_type) {
    const auto& group = scheme_.group_of(type);
    const auto point_at = [&, its_type = type](std::size_t position) {
      if (position >= group.message_count) return;
      if (const auto place = candidates.place_of(group.message_at(its_type, position))) {
        evidence[*place] += conclusive;
      }
    };
    if (const auto found = exposing_.find(group.number); found != exposing_.end()) {
      const auto sum = sum_of(rows, found->second.asks);
      if (sum && sum->coefficients.count() == found->second.shares.count()) {
        point_at(sum->coefficients.find_first() / group.shares.size());
      }
    }
    const auto* row = *std::ranges::find_if(rows, std::identity{});
    // The stamp is the user's position under the shift of the user's type.
    if (seen.stamp && row->shift) point_at(raw(stamp_at(raw(*seen.stamp), *row->shift)));
    if (weight_of_a_one_ != 0) add_bias(group, type, rows, candidates, evidence);
  }
  return evidence;
}

}  // namespace dapac
