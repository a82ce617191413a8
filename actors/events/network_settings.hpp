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
  /// With none, it befalls all of the server's replicas.
  std::optional<Replica> replica{};
};

/// A time that is longer than a run can last stays so, but cannot overflow.
inline Micros capped_time(__uint128_t micros) {
  const auto most = static_cast<__uint128_t>(Micros(most_virtual_time).count());
  return Micros(static_cast<Micros::rep>(std::min(micros, most + 1)));
}

/// `count` times `time`, but no more than a run can last.
inline Micros capped_multiple(Micros time, std::size_t count) {
  const auto times = static_cast<Micros::rep>(std::max<std::size_t>(count, 1));
  return std::min(time, Micros(most_virtual_time) / times) * times;
}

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
    const auto speed = *bytes_per_second;
    return capped_time((__uint128_t{bytes} * std::micro::den + speed - 1) / speed);
  }

  /// How long a frame takes without jitter, once it has left.
  [[nodiscard]] Micros transit_time(std::size_t bytes) const {
    return latency + sending_time(bytes, bandwidth);
  }

  /// How long this many replies take to leave the server.
  [[nodiscard]] Micros queue_time(std::size_t reply_bytes, std::size_t replies) const {
    return capped_multiple(sending_time(reply_bytes, uplink), replies);
  }

  /// With this many retrievals under way, whose answers may all be ahead in the queue.
  [[nodiscard]] Micros slowest_round_trip(FrameLimits frames, std::size_t in_flight) const {
    const auto queue = queue_time(frames.reply_bytes, in_flight);
    // A query that the network repeats is answered twice.
    return transit_time(frames.query_bytes) + transit_time(frames.reply_bytes) + 2 * jitter +
           (duplicate == Billionths{} ? queue : 2 * queue);
  }
};

/// How long a server takes over a query, and how many it works on at once.
struct ComputeSettings {
  /// Bytes a second that one core XORs.
  std::optional<std::uint64_t> speed;
  std::chrono::nanoseconds per_term{};
  std::chrono::nanoseconds per_query{};
  std::size_t cores = 1;
  /// Whether no query takes less time than the dearest honest one.
  bool is_constant_time = false;

  bool operator==(const ComputeSettings&) const = default;

  /// To the nearest microsecond, and in whole numbers, so that no rounding can decide a run.
  [[nodiscard]] Micros time_for(std::uint64_t terms, std::uint64_t chunk_bytes) const {
    auto nanos = static_cast<__uint128_t>(per_term.count()) * terms +
                 static_cast<std::uint64_t>(per_query.count());
    if (speed) nanos += __uint128_t{terms} * chunk_bytes * std::nano::den / *speed;
    return capped_time((nanos + 500) / 1000);
  }
};

struct NetworkSettings {
  /// One for each server.
  std::vector<LinkSettings> links;
  /// By server, and then by replica. It is empty if servers take no time.
  std::vector<std::vector<ComputeSettings>> compute;
  /// Bytes a second on each user's own line, which its frames share.
  std::optional<std::uint64_t> downlink;
  std::optional<std::uint64_t> user_uplink;
  std::vector<Outage> outages;
  std::optional<Micros> timeout;
  std::size_t retries = 10;
  /// Whether users pad all their queries to one server to one length.
  bool pads_queries = false;
  /// How long one frame may take over TCP before its connection is closed.
  Micros tcp_patience = std::chrono::seconds(30);

  /// Those of its replicas, or none if servers take no time.
  [[nodiscard]] std::span<const ComputeSettings> machines_of(ServerId server) const {
    return compute.empty() ? std::span<const ComputeSettings>() : compute[raw(server)];
  }
  /// Whether a query may wait behind others, for a time that nothing bounds.
  [[nodiscard]] bool queues_queries() const { return !compute.empty() || user_uplink; }
};

}  // namespace dapac
