#include "simulator/checkers/lie_record.hpp"

namespace dapac {

bool LieRecord::record(const event::Lied& lied) {
  const auto& served = lied.service;
  if (const auto kept = honest_.find(served.query->retrieval); kept != honest_.end()) {
    kept->second.emplace(decode_reply(served.reply).value().ticket, served.reply);
  }
  return victims_.emplace(served.server, served.query->retrieval.holder).second;
}

bool LieRecord::explains(
    const event::Finished& finished,
    const std::function<bool(std::span<const Exchange>)>& yields_stored) const {
  const auto lies = honest_.find(finished.retrieval);
  if (lies == honest_.end() || lies->second.empty()) return false;
  std::vector exchanges(finished.exchanges.begin(), finished.exchanges.end());
  for (auto& exchange : exchanges) {
    const auto honest = lies->second.find(ticket_of(*exchange.frame));
    if (exchange.reply && honest != lies->second.end()) {
      exchange.reply = decode_reply(honest->second);
    }
  }
  return yields_stored(exchanges);
}

}  // namespace dapac
