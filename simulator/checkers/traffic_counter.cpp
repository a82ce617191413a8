#include "simulator/checkers/traffic_counter.hpp"

namespace dapac {
namespace {

std::uint64_t bits_in(const Query& query, const Scheme& scheme) {
  const auto index_bits = static_cast<std::uint64_t>(std::bit_width(scheme.chunk_count() - 1));
  const auto shift_bits = scheme.shift_bits();
  std::uint64_t bits = 0;
  for (const auto& row : query.rows) {
    bits += row.coefficients.size() + row.chunks.size() * index_bits +
            (row.shift ? shift_bits : 0) + (row.stamp ? shift_bits : 0);
  }
  return bits;
}

}  // namespace

TrafficCounter::TrafficCounter(const Scenario& scenario)
    : scenario_(scenario), outages_met_(scenario.network.outages.size()) {
  for (std::size_t at = 0; at < outages_met_.size(); ++at) {
    const auto& outage = scenario.network.outages[at];
    const auto cause = outage.kind == OutageKind::crash ? DropCause::crash : DropCause::partition;
    unmet_[{outage.server, outage.replica, cause}].emplace(outage.at, at);
  }
}

void TrafficCounter::count(const event::Moved& moved, StepResult& step) {
  if (moved.hop != Hop::deliver) add_bytes(step.wire_bytes, moved.packet.bytes());
  if (moved.hop == Hop::duplicate) ++step.duplicates;
  if (moved.packet.kind == MessageKind::query) return;
  auto& longest = step.servers[raw(moved.packet.server)].longest_on_uplink;
  longest = std::max(longest, moved.packet.queued);
}

void TrafficCounter::count(Micros time, const event::Dropped& dropped, StepResult& step) {
  ++step.drops;
  if (dropped.cause == DropCause::loss) ++step.losses;
  // Time only goes on, so the first drop after an outage's start decides whether it met any.
  const auto& packet = dropped.packet;
  for (const auto named : {std::optional(packet.replica), std::optional<Replica>()}) {
    auto& unmet = unmet_[{packet.server, named, dropped.cause}];
    for (; !unmet.empty() && unmet.begin()->first <= time; unmet.erase(unmet.begin())) {
      const auto [start, number] = *unmet.begin();
      outages_met_[number] = time <= start + scenario_.network.outages[number].length;
    }
  }
}

TrafficCounter::Download TrafficCounter::count_frames(std::span<const Exchange> exchanges,
                                                      StepResult& step) const {
  Download download;
  for (const auto& exchange : exchanges) {
    auto& tally = step.servers[raw(exchange.server)];
    step.upload_bytes += exchange.frame->size();
    if (exchange.query) step.upload_bits += bits_in(*exchange.query, scenario_.scheme);
    if (const auto* answer = exchange.answer()) {
      ++tally.answers;
      tally.rows += answer->row_count;
      add_bytes(tally.payload_bytes, answer->download_bytes(scenario_.chunk_bytes()));
      download.equations += answer->row_count;
      download.bytes += answer->download_bytes(scenario_.chunk_bytes());
    } else if (const auto* refusal = exchange.refusal()) {
      ++tally.refusals;
      tally.refusal = *refusal;
    }
  }
  add_bytes(step.download_bytes, download.bytes);
  return download;
}

void TrafficCounter::count(const event::FailedOver& failover, StepResult& step) const {
  ++step.failovers;
  count_frames(failover.exchanges, step);
}

bool TrafficCounter::count(const event::Finished& finished, StepResult& step) const {
  for (const auto& exchange : finished.exchanges) {
    if (!exchange.reply) ++step.servers[raw(exchange.server)].silences;
  }
  const auto [equations, payload_bytes] = count_frames(finished.exchanges, step);
  if (equations <= step.equations) return false;
  step.equations = equations;
  step.rate = {scenario_.message_bytes, payload_bytes};
  return true;
}

}  // namespace dapac
