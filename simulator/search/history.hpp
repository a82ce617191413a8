#pragma once

#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// One step of a history: a change of credentials, or else queries. The search sends only lists of
/// rows.
struct Move {
  UserId user{};
  std::optional<CredentialChange> change{};
  WrittenQueries queries{};
  std::optional<UserId> accomplice{};
  /// The servers whose replicas all crash and restart: around a change, or before the queries
  /// arrive.
  ServerSet crashed{};
};

/// What a few users do, in a form that can be played without actors and written as a scenario.
struct History {
  /// The policy that each user starts with.
  std::vector<Policy> users;
  std::vector<Move> moves;
  /// The bit in which holder ids differ when it is played without actors.
  unsigned holder_bit = 0;
};

/// Drops the moves that do nothing and the users who take no part, and works out each change anew
/// from the values that its user then has.
void tidy(const Shape& shape, History& history);

/// A tidy history as a scenario on the attributes, scheme, flaws and messages of `base`. The
/// first user keeps the name that it has there.
Scenario scenario_of(const Scenario& base, const History& history);

/// Which tactics a history has: those that cover a small base, or those that need a large one.
enum class Scale : std::uint8_t { small, large };

/// A tidy history of users who try what they can. It knows the scheme and the honest client, and
/// nothing of the proof or of any flaw.
History random_history(const Scheme& scheme, const Replicas& replicas, Random& random, Scale scale);

}  // namespace dapac
