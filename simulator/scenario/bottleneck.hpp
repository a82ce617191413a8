#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include "base/fraction.hpp"
#include "base/ids.hpp"

namespace dapac {

/// What frames and queries queue for. The first two are a server's, and the others each user's.
enum class Resource : std::uint8_t { cores, uplink, downlink, user_uplink };

constexpr auto keywords(Resource /*tag*/) {
  return std::to_array<std::string_view>({"cores", "uplink", "downlink", "user_uplink"});
}

/// The resource that held up a step's retrievals. docs/results.md says when there is one.
struct Bottleneck {
  Resource resource{};
  /// Means nothing for the users' lines.
  ServerId server{};
  /// Of the step's time or, for the users' lines, of the retrievals' time.
  Fraction busy;
  Micros mean_wait{};
  Replica replica{};

  [[nodiscard]] bool is_at_a_server() const { return resource <= Resource::uplink; }
};

/// `server` is the name of the bottleneck's, and `longest_queue` was at that server's cores.
std::string bottleneck_text(const Bottleneck& found, std::string_view server,
                            std::uint64_t longest_queue);

}  // namespace dapac
