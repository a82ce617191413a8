#pragma once

#include <array>
#include <string>
#include <vector>

#include "base/ids.hpp"
#include "simulator/audit/timing.hpp"

namespace dapac {

enum class SecrecyVerdict : std::uint8_t { proved, attack, undecided, failed };
constexpr auto keywords(SecrecyVerdict /*tag*/) {
  return std::to_array<std::string_view>({"proved", "attack", "undecided", "failed"});
}

enum class PrivacyVerdict : std::uint8_t { held, leak };
constexpr auto keywords(PrivacyVerdict /*tag*/) {
  return std::to_array<std::string_view>({"held", "leak"});
}

/// What an audit comes to. The terminal, the page, the JSON and the exit status all show this.
struct Verdict {
  SecrecyVerdict secrecy = SecrecyVerdict::failed;
  PrivacyVerdict privacy = PrivacyVerdict::leak;
  /// What a proof of secrecy, and privacy that held, rest on.
  std::vector<std::string> assumptions;
  /// What sets this scheme or scenario apart from the paper's setting. They stand beside the
  /// verdict.
  std::vector<std::string> conditions;
  /// It decides no exit status.
  Timing timing{};

  [[nodiscard]] bool passes(bool strict) const {
    return strict ? secrecy == SecrecyVerdict::proved && privacy == PrivacyVerdict::held
                  : secrecy != SecrecyVerdict::failed;
  }
};

struct System;
struct SchemeAudit;
Verdict verdict_on(const System& system, const SchemeAudit& found);

}  // namespace dapac
