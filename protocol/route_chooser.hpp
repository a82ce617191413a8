#pragma once

#include "base/random.hpp"
#include "protocol/replicas.hpp"

namespace dapac {

/// How a user picks its routes. It knows nothing of the user's attributes, so a route shows none.
class RouteChooser {
 public:
  RouteChooser(const Replicas& replicas, const Key& key) : replicas_(replicas), random_(key) {}

  [[nodiscard]] const Route& route() const { return route_; }

  /// Forgets the last retrieval, and draws every replica anew.
  void begin_retrieval();
  /// Replaces each of these servers' replicas by one that has not been silent, if there is one.
  /// Returns the servers for which there was.
  ServerSet fail_over(ServerSet silent);
  /// After a lie. The user cannot tell whose it was, so it leaves every replica that it can.
  void avoid_route();

 private:
  /// Returns false if the server has no other replica that has not been silent.
  bool replace(ServerId server);

  const Replicas& replicas_;
  Random random_;
  Route route_;
  /// For each server, a bit for each replica that was silent in this retrieval.
  std::array<std::uint64_t, max_attributes> silent_{};
};

}  // namespace dapac
