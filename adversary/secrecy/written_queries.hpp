#pragma once

#include <functional>
#include <map>
#include <variant>

#include "adversary/secrecy/planned_queries.hpp"

namespace dapac {

/// What a scenario spells out for one server: an honest query, these rows, or these very bytes.
struct HonestRows {};
using WrittenQuery = std::variant<HonestRows, Rows, Bytes>;

struct WrittenQueries {
  std::map<ServerId, WrittenQuery> by_server;
  /// With none, they carry the wallet's next number.
  std::optional<Sequence> sequence{};
  /// The values to claim for the `fixed` attributes.
  Type claims{};
  /// The attributes for which they show no credential.
  ServerSet without{};
  /// With none, they carry the wallet's. It may be empty, where replicas need one.
  std::optional<Route> route{};
  /// The replicas that get a query in the place of those on the route.
  std::map<ServerId, Replica> sent_to{};
};

/// Seals the queries with the credentials of `own` and of any accomplice.
PlannedQueries send_as_written(const Scheme& scheme, const WrittenQueries& written, Wallet& own,
                               const Wallet* accomplice,
                               const std::function<RowsByServer(Policy)>& honest_rows_for);

}  // namespace dapac
