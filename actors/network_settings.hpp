#pragma once

#include <optional>
#include <vector>

#include "base/fraction.hpp"
#include "trace/events.hpp"

namespace dapac {

struct Outage {
  ServerId server{};
  OutageKind kind{};
  Micros at{};
  Micros length{};
};

struct NetworkSettings {
  Micros latency{10'000};
  /// Each frame is later by a uniform amount from zero to this.
  Micros jitter{};
  /// Of each link between a user and a server.
  std::optional<std::uint64_t> bytes_per_second;
  Billionths loss{};
  Billionths duplicate{};
  std::vector<Outage> outages;
  std::optional<Micros> timeout;
  std::size_t retries = 10;

  /// How long a frame takes without jitter.
  [[nodiscard]] Micros transit_time(std::size_t bytes) const {
    if (!bytes_per_second) return latency;
    // No frame that fits in memory reaches the cap. It keeps estimates from overflowing.
    const auto scaled = std::min<std::uint64_t>(bytes, std::uint64_t{1} << 40) * std::micro::den;
    return latency + Micros((scaled + *bytes_per_second - 1) / *bytes_per_second);
  }

  [[nodiscard]] Micros slowest_round_trip(FrameLimits frames) const {
    return transit_time(frames.query_bytes) + transit_time(frames.reply_bytes) + 2 * jitter;
  }

  /// Half as long again as the slowest round trip, unless the scenario says otherwise.
  [[nodiscard]] Micros timeout_for(Transport transport, FrameLimits frames) const {
    if (timeout) return *timeout;
    if (transport == Transport::tcp) return std::chrono::seconds(30);
    return slowest_round_trip(frames) * 3 / 2 + std::chrono::milliseconds(1);
  }
};

}  // namespace dapac
