#pragma once

#include <array>

#include "base/ids.hpp"

namespace dapac {

/// docs/commands.md says what each logs.
enum class Logger : std::uint8_t {
  user,
  server,
  observer,
  network,
  runner,
  audit,
  sweep,
  design,
  shrink,
  swarm,
  cli
};

constexpr auto keywords(Logger /*tag*/) {
  return std::to_array<std::string_view>({"user", "server", "observer", "network", "runner",
                                          "audit", "sweep", "design", "shrink", "swarm", "cli"});
}

/// From the most detailed.
enum class LogLevel : std::uint8_t { trace, debug, info, warn, error, off };

constexpr auto keywords(LogLevel /*tag*/) {
  return std::to_array<std::string_view>({"trace", "debug", "info", "warn", "error", "off"});
}

}  // namespace dapac
