#include "adversary/privacy/observer/return_evidence.hpp"
#include <map>
#include <numeric>
#include <set>
#include "base/portable_math.hpp"

namespace dapac {

Evidence ReturnEvidence::of(Return when, const Scheme& scheme, std::span<const Type> spoilt,
                            const Candidates& candidates) const {
  // A queue elsewhere may delay a retry, and a lost frame may hide the lie.
  constexpr std::array if_hit{0.9, 0.099, 0.001};
  const auto if_not_hit = without_cause_.at(raw(when)) /
                          std::accumulate(without_cause_.begin(), without_cause_.end(), 0.0);
  const auto weight = portable_log(if_hit.at(raw(when)) / if_not_hit);
  std::map<ServerSet, std::set<Policy>> members_by_fixed;
  for (const auto type : spoilt) members_by_fixed[type.fixed].insert(type.member);
  Evidence evidence(candidates.size());
  for (const auto& [fixed, its_members] : members_by_fixed) {
    for (std::size_t place = 0; place < candidates.size(); ++place) {
      if (its_members.contains(scheme.shape().first_like(candidates[place], fixed))) {
        evidence[place] = weight;
      }
    }
  }
  return evidence;
}

}  // namespace dapac
