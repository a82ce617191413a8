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

/// How a user gets its own message out of a retrieval's answers.
enum class Decoding : std::uint8_t { none, by_protocol };

/// The queries of one retrieval.
struct Attempt {
  std::vector<Exchange> exchanges;
  Decoding decoding = Decoding::by_protocol;
  /// This many of the last queries wait for the replies to the others.
  std::size_t held_back = 0;
};

/// Why `attack` has no meaning under this scheme, if so. `server` is the one that it picks on.
std::optional<std::string> why_pointless(Attack attack, const Scheme& scheme, ServerId server);

Attempt plan_attempt(const Mission& mission, const Means& means);

}  // namespace dapac
