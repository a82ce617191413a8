#pragma once

#include "adversary/secrecy/measures/leakage.hpp"
#include "simulator/search/history.hpp"

namespace dapac {

struct PlayedQuery {
  /// The move that sent it.
  std::size_t move = 0;
  ServedQuery served;
};

/// What came of a history. It ends early if a server's answer cannot be audited.
struct Playthrough {
  struct Leak {
    /// The user who has it, and those who pool with that one.
    std::vector<UserId> users;
    Entitlement rightful;
  };

  std::vector<PlayedQuery> queries;
  /// The first leak, as the secrecy checker of a run counts it.
  std::optional<Leak> leak;
  /// The first time that a server broke a rule, or sent other bytes than the audit's equation.
  std::optional<std::string> fault;
};

/// Plays a tidy history against new servers, without actors.
Playthrough play(const Deployment& deployment, const History& history);

}  // namespace dapac
