#pragma once

#include <cstdint>

namespace dapac {

/// What a whole run, or its trace, says of secrecy.
struct SecrecyTotals {
  std::uint64_t leaked_bytes = 0;
  /// Rows that were not what the audit took them for. With any, its figures mean nothing.
  std::uint64_t wrong_rows = 0;
  /// A step tests secrecy if one of its retrievals hears from every server.
  std::uint64_t tested_steps = 0;
  std::uint64_t untested_steps = 0;
  /// Whether a step began and was never audited.
  bool is_unfinished = false;

  void add_step(std::uint64_t newly_leaked_bytes, std::uint64_t wrong, std::uint64_t retrievals,
                bool tested) {
    leaked_bytes += newly_leaked_bytes;
    wrong_rows += wrong;
    if (retrievals > 0) ++(tested ? tested_steps : untested_steps);
  }
};

}  // namespace dapac
