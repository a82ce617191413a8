#include "runner/lie_record.hpp"

namespace dapac {

bool LieRecord::record(const event::Lied& lied) {
  const auto& service = lied.service;
  if (const auto page = honest_.find(service.query->retrieval); page != honest_.end()) {
    page->second.emplace(decode_reply(service.reply).value().ticket, service.reply);
  }
  return victims_.emplace(service.server, service.query->retrieval.holder).second;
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

void LieRecord::end_step() {
  honest_.clear();
  victims_.clear();
}

}  // namespace dapac
