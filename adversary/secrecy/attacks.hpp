#pragma once

#include <string>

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

/// What a user sets out to do in one retrieval. With no attack and nothing written, it
/// follows the protocol.
struct UserTask {
  std::optional<Attack> attack;
  std::optional<Policy> target;
  ServerId server{};
  std::shared_ptr<Wallet> accomplice;
  std::shared_ptr<const WrittenQueries> written{};
};

/// All that a user has to work with.
struct UserResources {
  const Scheme& scheme;
  const Client& client;
  Loopholes loopholes;
  Random& random;
  Wallet& wallet;
  /// Null only for a user that never attacks.
  const AnswerSolver* solver;
  /// Made at the first `best`, and kept so that it goes on where it stopped.
  std::unique_ptr<BestCheater>& cheater;

  /// Runs the client on fresh coins and permutations.
  [[nodiscard]] RowsByServer queries_for(Policy wanted) const {
    FairRandomness randomness(scheme, random);
    return client(scheme, wanted, randomness);
  }
};

/// Why `attack` has no meaning under this scheme, if so. `server` is the one that it picks on.
std::optional<std::string> why_pointless(Attack attack, const Scheme& scheme, ServerId server);

PlannedQueries plan_queries(const UserTask& task, const UserResources& user);

}  // namespace dapac
