#pragma once

#include <cstdint>

namespace dapac {

/// The verdict on a run's secrecy, from the worst to the best.
enum class RunSecrecy : std::uint8_t {
  not_established,
  leaked,
  not_fully_audited,
  not_tested,
  partly_tested,
  held
};

/// What a whole run, or its trace, says of secrecy.
struct SecrecyTotals {
  std::uint64_t leaked_bytes = 0;
  /// Rows that were not what the audit took them for. With any, its figures mean nothing.
  std::uint64_t wrong_rows = 0;
  /// A step tests secrecy if one of its retrievals hears from every server, or is honest and
  /// decodes.
  std::uint64_t tested_steps = 0;
  std::uint64_t untested_steps = 0;
  /// Whether a step began and was never audited, or the trace ends before the run does.
  bool is_unfinished = false;

  void add_step(std::uint64_t newly_leaked_bytes, std::uint64_t wrong, std::uint64_t retrievals,
                bool tested) {
    leaked_bytes += newly_leaked_bytes;
    wrong_rows += wrong;
    if (retrievals > 0) ++(tested ? tested_steps : untested_steps);
  }

  /// The terminal and the page both show this.
  [[nodiscard]] RunSecrecy verdict() const {
    if (wrong_rows > 0) return RunSecrecy::not_established;
    if (leaked_bytes > 0) return RunSecrecy::leaked;
    // A step that broke off may have leaked, so that comes before any word on what was tested.
    if (is_unfinished) return RunSecrecy::not_fully_audited;
    if (tested_steps == 0) return RunSecrecy::not_tested;
    return untested_steps > 0 ? RunSecrecy::partly_tested : RunSecrecy::held;
  }
};

}  // namespace dapac
