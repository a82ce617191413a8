#include "simulator/audit/proof.hpp"

namespace dapac {

namespace {

/// Every case of up to ten attributes.
constexpr std::size_t most_listed_cases = 1023;

ProofCase case_for(const LeakSpace& space, ServerSet differing) {
  const auto judged = space.judge(differing);
  ProofCase found{differing, judged.reason, {}, {}};
  for (const auto source : judged.remaining) {
    found.remaining.push_back({space.sources()[source].group, space.share_in(source, differing)});
  }
  for (std::size_t source = 0; source < space.sources().size(); ++source) {
    const auto obstacle = space.obstacle(source, differing).value_or(Obstacle::own_check);
    if (obstacle != Obstacle::own_check)
      found.guarded.emplace_back(space.sources()[source].group, obstacle);
  }
  return found;
}

}  // namespace

Proof list_proof(const Scheme& scheme, const LeakSpace& space) {
  const auto attributes = scheme.shape().attribute_count();
  Proof proof{{}, raw(scheme.shape().all())};
  for (std::size_t size = 1; size <= attributes; ++size) {
    for (const auto differing :
         sets_of_size(size, attributes, most_listed_cases - proof.cases.size())) {
      proof.cases.push_back(case_for(space, differing));
    }
  }
  return proof;
}

}  // namespace dapac
