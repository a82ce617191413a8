#pragma once

#include <map>
#include <set>

#include "actors/events/events.hpp"

namespace dapac {

/// Who was lied to, and what the honest answers were.
class LieRecord {
 public:
  /// Honest answers are kept from then until `forget`.
  void open(RetrievalId retrieval) { honest_.try_emplace(retrieval); }
  /// Whether this is the first time in the step that this server lies to this holder.
  bool record(const event::Lied& lied);
  /// Whether a wrong message is the liars' doing: the honest answers would have been right.
  [[nodiscard]] bool explains(
      const event::Finished& finished,
      const std::function<bool(std::span<const Exchange>)>& yields_stored) const;
  void forget(RetrievalId retrieval) { honest_.erase(retrieval); }

 private:
  std::map<RetrievalId, std::map<Ticket, Frame>> honest_;
  std::set<std::pair<ServerId, Holder>> victims_;
};

}  // namespace dapac
