#pragma once

#include <array>

#include "base/ids.hpp"

namespace dapac {

/// How a retrieval ended, or all those of a step. docs/results.md defines each.
enum class Outcome : std::uint8_t {
  retrieved,
  rejected,
  timed_out,
  answered,
  corrupted,
  detected,
  mixed,
  none
};

constexpr auto keywords(Outcome /*tag*/) {
  return std::to_array<std::string_view>(
      {"retrieved", "rejected", "timed-out", "answered", "corrupted", "detected", "mixed", "none"});
}

}  // namespace dapac
