#pragma once

#include "base/text/terminal.hpp"
#include "simulator/audit/scheme_audit.hpp"
#include "simulator/design/bound.hpp"
#include "simulator/sweep/sweep.hpp"

namespace dapac {

/// All that `dapac design` says.
struct DesignReport {
  struct Audited {
    System system;
    std::string file_text;
    SchemeAudit audit;
  };

  DesignProblem problem;
  std::vector<std::string> names;
  RateBound bound;
  std::optional<Audited> audited;
  /// Set where nothing was audited.
  std::string why_no_scheme;
  /// The built-in schemes, calculated.
  std::vector<SweepPoint> rivals;

  /// Whether the audit proved the scheme safe, and measured the bound's rate.
  [[nodiscard]] bool is_offered() const {
    return audited && audited->audit.verdict.passes(true) &&
           exact(audited->audit.rate) == bound.rate();
  }
};

void describe_design_bound(Terminal& out, const DesignReport& design);
/// `written_to` is the file that holds any scheme. Without it, a short one is shown.
void describe_design_scheme(Terminal& out, const DesignReport& design,
                            const std::optional<std::string>& written_to);

}  // namespace dapac
