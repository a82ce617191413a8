#pragma once

#include <unordered_map>

#include "actors/events/events.hpp"

namespace dapac {

/// Which user sent each query. Servers and observers must not know names, so their events get
/// them here. A holder id would not do, since a pool sends queries under an accomplice's.
class Senders {
 public:
  /// An observer may report a query long after its server has, so then none is forgotten early.
  explicit Senders(bool has_observers) : has_observers_(has_observers) {}

  void note(const event::Moved& moved) {
    const auto& packet = moved.packet;
    if (packet.kind == MessageKind::query && moved.hop == Hop::deliver) {
      senders_.emplace(as<QueryId>(raw(packet.id)), Sender{packet.user, packet.retrieval});
    }
    // A server has said all about a query by the time that its reply leaves.
    if (packet.kind != MessageKind::query && !has_observers_) senders_.erase(packet.reply_to);
  }
  void end_step() { senders_.clear(); }

  struct Sender {
    /// Null for a frame that none of the run's users sent.
    UserName user;
    RetrievalId retrieval;
  };
  [[nodiscard]] Sender on(QueryId query_id) const { return value_at(senders_, query_id); }

 private:
  bool has_observers_;
  std::unordered_map<QueryId, Sender> senders_;
};

}  // namespace dapac
