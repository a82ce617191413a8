#pragma once

#include <string>

#include "adversary/notebook.hpp"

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
};

constexpr auto keywords(Attack /*tag*/) {
  return std::to_array<std::string_view>({"duplicate-type", "unknown-type", "wrong-length",
                                          "bad-chunk", "forged-credential", "foreign-policy",
                                          "steer", "replay", "pool"});
}

/// An attack either spoils the query to one server, or bends every query towards a target.
constexpr bool picks_a_server(Attack attack) {
  return attack != Attack::forged_credential && attack != Attack::foreign_policy &&
         attack != Attack::steer && attack != Attack::pool;
}

/// Whether the attack goes after a foreign message through its one server.
constexpr bool probes_a_message(Attack attack) {
  return attack == Attack::duplicate_type || attack == Attack::replay;
}

/// What a user sets out to do in one retrieval. With no attack, it follows the protocol.
struct Mission {
  std::optional<Attack> attack;
  std::optional<Policy> target;
  ServerId server{};
  std::shared_ptr<Wallet> accomplice;
};

/// All that a user has to work with.
struct Means {
  const Scheme& scheme;
  const Client& client;
  Chance& chance;
  Wallet& wallet;
  /// Null only for a user that never attacks.
  const Notebook* notebook;
};

/// The queries of one retrieval. The first N go out at once, one to each server; any further one
/// waits for their replies.
struct Attempt {
  std::vector<Exchange> exchanges;
  /// Whether the first N answers should decode to the user's own message.
  bool yields_own_message = true;
};

Attempt plan_attempt(const Mission& mission, const Means& means);

}  // namespace dapac
