#pragma once

#include <array>
#include <string>
#include <utility>
#include <vector>

#include "base/ids.hpp"

namespace dapac {

enum class ProgramRole : std::uint8_t { server, user, observer };

constexpr auto keywords(ProgramRole /*tag*/) {
  return std::to_array<std::string_view>({"server", "user", "observer"});
}

/// One `--program`.
struct Assignment {
  ProgramRole role{};
  /// Empty for all of that role.
  std::string name;
  std::string command;

  [[nodiscard]] std::string part() const {
    return name.empty() ? "every " + std::string(keyword(role))
                        : std::string(keyword(role)) + " " + name;
  }
};

/// A part that a program had in a run.
struct ProgramUse {
  ProgramRole role{};
  /// Such as `server degree` or `every user`.
  std::string part;
  /// How many queries it replied to, retrievals it made, or holders it named.
  std::uint64_t deeds = 0;
  /// How often a crash ended its process.
  std::uint64_t kills = 0;
};

/// How a program failed a run.
struct ProgramFault {
  enum class Kind : std::uint8_t { difference, breakdown, timeout };
  struct Detail {
    std::string label;
    std::vector<std::string> lines;
  };

  Kind kind{};
  std::string part;
  /// What the program did, such as `exited with status 1`.
  std::string deed;
  std::vector<Detail> details{};

  /// A clause, without its full stop.
  [[nodiscard]] std::string headline() const { return "the program for " + part + " " + deed; }
  /// A table, in which each line has a line break before it.
  [[nodiscard]] std::string details_text() const {
    constexpr std::size_t label_width = 10;
    std::string text;
    for (auto [label, lines] : details) {
      for (const auto& line : lines) {
        label.resize(label_width, ' ');
        text += "\n  " + std::exchange(label, {}) + line;
      }
    }
    return text;
  }
};

}  // namespace dapac
