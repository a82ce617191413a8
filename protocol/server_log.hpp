#pragma once

#include <tsl/ordered_map.h>

#include "protocol/replicas.hpp"
#include "protocol/safeguards.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// Holder ids are drawn at random, so they are their own hash.
struct HolderHash {
  std::size_t operator()(Holder holder) const { return raw(holder); }
};

/// What a server is told when a holder's credentials change. All servers get theirs in one step.
struct ChangeNotice {
  Holder holder{};
  /// For attributes that this server checks: whether each of these claims is revoked from now on.
  std::map<Claim, bool> revoked;
  /// The highest number that any server has answered for the holder.
  std::optional<Sequence> highest_answered;

  /// The part that one server may know.
  [[nodiscard]] ChangeNotice for_server(const Scheme& scheme, ServerId server) const;
};

/// All that a server keeps through a crash.
struct ServerLog {
  /// Its entries lie apart from its small index, which a crowd visits at random.
  tsl::ordered_map<Holder, Answered, HolderHash> answered;
  Revocations revocations;
  ClosedNumbers closed;

  void record(const ChangeNotice& notice);
};

// A change needs the log of every replica, even of one that is down. That one could otherwise have
// begun a retrieval which the user then finishes with new credentials.

std::optional<Sequence> highest_answered(const ByReplica<ServerLog>& logs, Holder holder);
void record_everywhere(const Scheme& scheme, const ChangeNotice& notice,
                       ByReplica<ServerLog>& logs);

}  // namespace dapac
