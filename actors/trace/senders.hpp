#pragma once

#include <unordered_map>

#include "actors/events/events.hpp"

namespace dapac {

/// Which user is behind each link. Servers and observers must not know names, so their events get
/// them here. A holder id would not do, since a pool sends queries under an accomplice's.
class Senders {
 public:
  /// An observer may report a query long after its server has, so then none is forgotten early.
  explicit Senders(bool has_observers) : has_observers_(has_observers) {}

  void note_delivery(const Packet& query) { users_.emplace(as<Link>(raw(query.id)), query.user); }
  /// A server has said all about one query by the time that it serves the next.
  void note_service(ServerId server, Link link) {
    if (!has_observers_) users_.erase(std::exchange(latest_[server], link));
  }
  void end_step() { users_.clear(); }
  /// Null for a frame that none of the run's users sent.
  [[nodiscard]] UserName on(Link link) const { return value_at(users_, link); }

 private:
  bool has_observers_;
  std::unordered_map<Link, UserName> users_;
  std::unordered_map<ServerId, Link> latest_;
};

}  // namespace dapac
