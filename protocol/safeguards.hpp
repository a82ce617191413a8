#pragma once

#include <map>
#include <optional>
#include <set>

#include "base/crypto.hpp"
#include "protocol/credential.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// What a server remembers of the last query that it answered for a holder.
struct Answered {
  Sequence sequence{};
  /// The query's tag, which is a collision-resistant hash of all of it.
  Tag digest;
};

/// A server answers one row for each of these in a retrieval.
using TypePart = std::pair<Type, Part>;

/// May reorder `types`.
bool all_distinct(std::span<TypePart> types);

/// The very same query is answered again, so that retries are safe.
bool newer_or_same(const Answered& last, const Answered& next);

using Revocations = std::set<Claim>;

bool is_listed(const Revocations& revocations, Claim claim);

/// For each holder whose credentials changed, the highest number that it had used by then.
using ClosedNumbers = std::map<Holder, Sequence>;
bool was_closed(const ClosedNumbers& closed, RetrievalId retrieval);

/// What pads or masks are derived from. Nothing means that there are none.
using Naming = std::optional<RetrievalId> (*)(RetrievalId);

std::optional<RetrievalId> fresh_and_bound(RetrievalId retrieval);

/// The parts of a server that keep other messages secret. They are public, like its code.
struct Safeguards {
  bool (*types_allowed)(std::span<TypePart>) = all_distinct;
  bool (*may_follow)(const Answered& last, const Answered& next) = newer_or_same;
  Naming name_pads = fresh_and_bound;
  Naming name_masks = fresh_and_bound;
  bool (*is_revoked)(const Revocations&, Claim) = is_listed;
  bool (*is_closed)(const ClosedNumbers&, RetrievalId) = was_closed;
  bool operator==(const Safeguards&) const = default;
};

}  // namespace dapac
