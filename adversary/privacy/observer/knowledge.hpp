#pragma once

#include "adversary/liar.hpp"
#include "adversary/privacy/population.hpp"
#include "protocol/integrity.hpp"
#include "protocol/query_builder.hpp"

namespace dapac {

/// The machines and lines, in microseconds.
struct Speeds {
  struct Server {
    /// Of a round trip: all that no query's content or length changes.
    double fixed = 0;
    /// Of that, what the server's core takes.
    double fixed_work = 0;
    double per_term = 0;
    double per_query_byte = 0;
  };

  std::vector<Server> servers;
  /// On a user's own line, which its queries take in the servers' order.
  double per_uplink_byte = 0;
  /// No retrieval on idle servers takes longer, if no frame is lost.
  double slowest_retrieval = 0;
};

/// All that an observer knows beforehand. The steps and the seed are not among it.
struct ObserverKnowledge {
  const Scheme& scheme;
  std::vector<ServerId> watched;
  /// The users' software.
  Client client;
  /// Whether that is `build_queries`, which does just what the scheme's description says.
  bool client_is_sound = true;
  OnDetect on_detect = OnDetect::give_up;
  /// Only the watched ones. It takes the other servers to be honest.
  Liars liars{};
  /// Null if all policies are equally likely.
  std::shared_ptr<const Population> population{};
  /// Nothing on real sockets.
  std::optional<Speeds> speeds{};
  /// How many times as long as `build_queries` the client is taken to need.
  std::size_t client_slowness = 1;

  [[nodiscard]] ServerSet known() const { return scheme.known_to(set_of(watched)); }
};

}  // namespace dapac
