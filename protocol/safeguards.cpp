#include "protocol/safeguards.hpp"

#include <algorithm>

namespace dapac {

bool all_distinct(std::span<TypePart> types) {
  std::ranges::sort(types);
  return std::ranges::adjacent_find(types) == types.end();
}

bool newer_or_same(const Answered& last, const Answered& next) {
  return next.sequence > last.sequence || next.digest == last.digest;
}

bool is_listed(const Revocations& revocations, Claim claim) { return revocations.contains(claim); }

bool was_closed(const ClosedNumbers& closed, RetrievalId retrieval) {
  const auto highest = closed.find(retrieval.holder);
  return highest != closed.end() && retrieval.sequence <= highest->second;
}

std::optional<RetrievalId> fresh_and_bound(RetrievalId retrieval) { return retrieval; }

}  // namespace dapac
