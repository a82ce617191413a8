#include "simulator/audit/proof.hpp"

namespace dapac {

namespace {

constexpr std::size_t most_listed_cases = (std::size_t{1} << most_certified_attributes) - 1;

ProofCase case_for(const Scheme& scheme, const LeakSpace& space, ServerSet differing) {
  const auto judged = space.judge(differing);
  ProofCase found{differing, judged.reason, {}, {}};
  for (const auto number : judged.remaining) {
    // A line is told in the description's terms, so one part of it stands for all.
    const auto& source = space.sources()[number];
    if (source.share % scheme.parts() != 0) continue;
    auto share = scheme.groups()[source.group].serve[source.share / scheme.parts()];
    const auto kept = space.share_in(number, differing).masks;
    std::erase_if(share.masks, [&](Term mask) {
      return !index_of(kept, mask.number, [&](std::size_t part) { return part / scheme.parts(); });
    });
    found.remaining.push_back({source.group, source.share / scheme.parts(), std::move(share)});
  }
  for (std::size_t source = 0; source < space.sources().size(); ++source) {
    const auto obstacle = space.obstacle(source, differing).value_or(Obstacle::own_check);
    if (obstacle != Obstacle::own_check) {
      found.guarded.emplace_back(space.sources()[source].group, obstacle);
    }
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
      proof.cases.push_back(case_for(scheme, space, differing));
    }
  }
  return proof;
}

}  // namespace dapac
