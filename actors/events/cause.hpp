#pragma once

#include <optional>
#include <string>
#include <vector>

#include "actors/events/outcome.hpp"

namespace dapac {

/// Why a run failed. docs/results.md defines each. Resume files hold the numbers, so new ones go
/// last.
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
  expectation,
  nonconforming
};
constexpr auto keywords(Cause /*tag*/) {
  return std::to_array<std::string_view>({"error", "wrong-row", "wrong-decoding", "leak",
                                          "corrupted", "privacy", "detected", "rejected",
                                          "timed-out", "expectation", "nonconforming"});
}

/// The worst has the lowest.
constexpr std::uint64_t mildness(Cause cause) {
  return cause == Cause::nonconforming ? 0 : raw(cause) + 1;
}

/// Whether the run broke off there.
constexpr bool ends_a_run(Cause cause) {
  return cause == Cause::error || cause == Cause::nonconforming;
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
