#pragma once

#include <optional>

#include "adversary/secrecy/attacks.hpp"

namespace dapac {

/// When a user's next retrieval is due: `time` after the last one ended, or after it was due.
struct Schedule {
  enum class Kind : std::uint8_t { think, every };

  Kind kind = Kind::think;
  Micros time{};
};

constexpr auto keywords(Schedule::Kind /*tag*/) {
  return std::to_array<std::string_view>({"think", "every"});
}

/// Has a user retrieve, after any order that it is still busy with.
struct Order {
  UserTask task;
  /// With none, it arrives when the user's last retrieval ends.
  std::optional<Micros> arrived_at;
  std::size_t repeats = 1;
  Schedule schedule{};
};

}  // namespace dapac
