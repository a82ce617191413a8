#include "simulator/checkers/silence_record.hpp"

#include <fmt/format.h>

namespace dapac {

void SilenceRecord::record(const event::Dropped& dropped) {
  const auto& packet = dropped.packet;
  ++drops_[packet.retrieval]
          [{packet.server, packet.kind == MessageKind::query ? packet.kind : MessageKind::answer,
            dropped.cause}];
}

std::string SilenceRecord::explain(const System& system, const event::Finished& finished,
                                   std::size_t tries) const {
  constexpr auto fates = std::to_array<std::string_view>(
      {"lost", "dropped in a partition", "dropped while it was down", "lost with a connection"});
  const auto drops = value_at(drops_, finished.retrieval);
  std::vector<std::string> reasons;
  for (const auto& exchange : finished.exchanges) {
    const auto server = system.name_of(exchange.server, exchange.replica);
    if (const auto* refusal = exchange.refusal()) {
      reasons.push_back(fmt::format("server {} refused, as {}: {}", server, keyword(*refusal),
                                    refusal_cause(*refusal)));
    }
    if (exchange.reply) continue;
    std::vector<std::string> frames;
    for (const auto& [drop, count] : drops) {
      if (drop.server != exchange.server) continue;
      frames.push_back(fmt::format("{} {} {}",
                                   drop.kind == MessageKind::answer
                                       ? count_text(count, "reply", "replies")
                                       : count_text(count, "query", "queries"),
                                   count == 1 ? "was" : "were", fates.at(raw(drop.cause))));
    }
    reasons.push_back(
        fmt::format("server {} was silent after {} ({})", server, count_text(tries, "try", "tries"),
                    frames.empty() ? "no reply came before the timeout" : joined(frames, " and ")));
    if (system.replicas.count(exchange.server) > 1 && finished.exhausts_replicas) {
      reasons.back() += ", as each of its other replicas had been";
    }
  }
  return joined(reasons, "; ");
}

std::set<std::string> SilenceRecord::blame(const Attributes& attributes,
                                           const event::Finished& finished) const {
  std::set<std::string> blamed;
  for (const auto& exchange : finished.exchanges) {
    const auto& server = attributes[raw(exchange.server)].name;
    if (const auto* refusal = exchange.refusal()) {
      blamed.insert(fmt::format("{} at {}", keyword(*refusal), server));
    }
    for (const auto& [drop, count] : value_at(drops_, finished.retrieval)) {
      if (exchange.reply || drop.server != exchange.server) continue;
      blamed.insert(drop.cause == DropCause::loss
                        ? "loss"
                        : fmt::format("{} at {}", keyword(drop.cause), server));
    }
  }
  return blamed;
}

}  // namespace dapac
