#pragma once

#include <optional>
#include <string>
#include <vector>

#include "actors/events/outcome.hpp"

namespace dapac {

/// Why a run failed, from the worst to the mildest. docs/results.md defines each.
enum class Cause : std::uint8_t {
  error,
  wrong_row,
  wrong_decoding,
  leak,
  corrupted,
  privacy,
  detected,
  rejected,
  timed_out,
  expectation
};
constexpr auto keywords(Cause /*tag*/) {
  return std::to_array<std::string_view>({"error", "wrong-row", "wrong-decoding", "leak",
                                          "corrupted", "privacy", "detected", "rejected",
                                          "timed-out", "expectation"});
}

/// What programs can know of one failure, beside its sentence.
struct FailureCause {
  Cause cause{};
  /// From 0.
  std::optional<std::size_t> step{};
  /// The first few that it befell.
  std::vector<std::string> users{};
};

/// Of an honest user who did not get its message. With every answer in, only the decoding is left.
constexpr Cause cause_of(Outcome outcome) {
  if (outcome == Outcome::rejected) return Cause::rejected;
  if (outcome == Outcome::timed_out) return Cause::timed_out;
  if (outcome == Outcome::corrupted) return Cause::corrupted;
  return outcome == Outcome::detected ? Cause::detected : Cause::wrong_decoding;
}

}  // namespace dapac
