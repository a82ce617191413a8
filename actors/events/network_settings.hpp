#pragma once

#include <optional>
#include <vector>

#include "base/fraction.hpp"
#include "protocol/wire.hpp"

namespace dapac {

/// CAF's clock counts nanoseconds in 63 bits, which last for 292 years.
constexpr auto most_virtual_time = std::chrono::years(100);

enum class Transport : std::uint8_t { sim, tcp };

constexpr auto keywords(Transport /*tag*/) {
  return std::to_array<std::string_view>({"sim", "tcp"});
}

enum class OutageKind : std::uint8_t { crash, partition };

constexpr auto keywords(OutageKind /*tag*/) {
  return std::to_array<std::string_view>({"crash", "partition"});
}

struct Outage {
  ServerId server{};
  OutageKind kind{};
  Micros at{};
  Micros length{};
};

/// How frames fare between users and one server.
struct LinkSettings {
  Micros latency{10'000};
  /// Each frame is later by a uniform amount from zero to this.
  Micros jitter{};
  /// Bytes a second, between each user and the server.
  std::optional<std::uint64_t> bandwidth;
  /// Bytes a second for all that the server sends, which queues.
  std::optional<std::uint64_t> uplink;
  Billionths loss{};
  Billionths duplicate{};

  static Micros sending_time(std::size_t bytes, std::optional<std::uint64_t> bytes_per_second) {
    if (!bytes_per_second) return {};
    // No frame that fits in memory reaches the cap. It keeps estimates from overflowing.
    const auto scaled = std::min<std::uint64_t>(bytes, std::uint64_t{1} << 40) * std::micro::den;
    return Micros((scaled + *bytes_per_second - 1) / *bytes_per_second);
  }

  /// How long a frame takes without jitter, once it has left.
  [[nodiscard]] Micros transit_time(std::size_t bytes) const {
    return latency + sending_time(bytes, bandwidth);
  }

  /// How long this many replies take to leave the server.
  [[nodiscard]] Micros queue_time(std::size_t reply_bytes, std::size_t replies) const {
    const auto most_each = Micros(most_virtual_time) / static_cast<Micros::rep>(replies);
    return std::min(sending_time(reply_bytes, uplink), most_each) *
           static_cast<Micros::rep>(replies);
  }

  /// With this many retrievals under way, whose answers may all be ahead in the queue.
  [[nodiscard]] Micros slowest_round_trip(FrameLimits frames, std::size_t in_flight) const {
    const auto queue = queue_time(frames.reply_bytes, in_flight);
    // A query that the network repeats is answered twice.
    return transit_time(frames.query_bytes) + transit_time(frames.reply_bytes) + 2 * jitter +
           (duplicate == Billionths{} ? queue : 2 * queue);
  }
};

struct NetworkSettings {
  /// One for each server.
  std::vector<LinkSettings> links;
  std::vector<Outage> outages;
  std::optional<Micros> timeout;
  std::size_t retries = 10;
};

}  // namespace dapac
