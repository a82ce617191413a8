#pragma once

#include <string>

#include "adversary/flaws.hpp"
#include "adversary/secrecy/best_cheater.hpp"
#include "adversary/secrecy/written_queries.hpp"

namespace dapac {

enum class Attack : std::uint8_t {
  duplicate_type,
  unknown_type,
  wrong_length,
  bad_chunk,
  forged_credential,
  foreign_policy,
  steer,
  replay,
  pool,
  best,
};

constexpr auto keywords(Attack /*tag*/) {
  return std::to_array<std::string_view>({"duplicate-type", "unknown-type", "wrong-length",
                                          "bad-chunk", "forged-credential", "foreign-policy",
                                          "steer", "replay", "pool", "best"});
}

/// An attack either spoils the query to one server, or bends every query towards a target.
constexpr bool picks_a_server(Attack attack) {
  return attack != Attack::forged_credential && attack != Attack::foreign_policy &&
         attack != Attack::steer && attack != Attack::pool && attack != Attack::best;
}

constexpr bool needs_a_target(Attack attack) {
  return !picks_a_server(attack) && attack != Attack::best;
}

/// Whether the attack goes after a foreign message through its one server.
constexpr bool probes_a_message(Attack attack) {
  return attack == Attack::duplicate_type || attack == Attack::replay;
}

struct FollowsProtocol {};
struct RunsAttack {
  Attack attack{};
  /// The one that it picks on, if it picks any.
  ServerId server{};
};
using SendsWritten = std::shared_ptr<const WrittenQueries>;
/// How a user makes its queries.
using Conduct = std::variant<FollowsProtocol, RunsAttack, SendsWritten>;

/// What a user sets out to do in one retrieval.
struct UserTask {
  Conduct conduct;
  std::optional<Policy> target;
  std::optional<Holder> accomplice;
};

/// What only one user has. It is all that an honest one needs.
struct UserSecrets {
  Wallet wallet;
  Random random;

  /// Runs the client on fresh coins and permutations.
  RowsByServer queries_for(const Scheme& scheme, const Client& client, Policy wanted) {
    FairRandomness randomness(scheme, random);
    return client(scheme, wanted, randomness);
  }
  PlannedQueries honest_queries(const Scheme& scheme, const Client& client) {
    return {seal_all(scheme, wallet, queries_for(scheme, client, wallet.policy))};
  }
};

/// All that a cheater has to work with.
struct UserResources {
  const Scheme& scheme;
  const PublicCode& code;
  UserSecrets& own;
  /// Null unless the task names an accomplice.
  Wallet* accomplice;
  const AnswerSolver& solver;
  /// Made at the first `best`, and kept so that it goes on where it stopped.
  std::unique_ptr<BestCheater>& cheater;

  [[nodiscard]] RowsByServer queries_for(Policy wanted) const {
    return own.queries_for(scheme, code.client, wanted);
  }
};

/// Why `attack` has no meaning under this scheme, if so. `server` is the one that it picks on.
std::optional<std::string> why_pointless(Attack attack, const Scheme& scheme, ServerId server);

PlannedQueries plan_queries(const UserTask& task, const UserResources& user);

}  // namespace dapac
