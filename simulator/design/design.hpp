#pragma once

#include "simulator/audit/scheme_audit.hpp"
#include "simulator/design/formula.hpp"
#include "simulator/sweep/sweep.hpp"

namespace dapac {

/// A scheme's file, and the scheme that is read from it.
struct SchemeFile {
  std::string text;
  Description as_read;
};

enum class DesignOutcome : std::uint8_t { not_tried, too_large, reached, not_confirmed };

/// As much of a design as a table of many has.
struct DesignSummary {
  DesignProblem problem;
  Rational bound;
  std::optional<BoundFormula> formula;
  DesignOutcome outcome = DesignOutcome::not_tried;
};

/// All that `dapac design` says.
struct Design {
  struct Audited {
    System system;
    std::string file_text;
    SchemeAudit audit;
  };

  DesignProblem problem;
  std::vector<std::string> names;
  RateBound bound;
  std::optional<BoundFormula> formula;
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

using SchemeWriter = std::function<SchemeFile(const Description&)>;

/// The built-in schemes on this system, calculated.
std::vector<SweepPoint> built_in_rivals(const DesignProblem& problem);

/// Takes a design that has its problem, names and bound. Builds a scheme that reaches the bound,
/// and audits it as its file reads, so that what is offered is what was audited. Without
/// `attributes`, their values are numbered.
DesignOutcome complete_design(Design& design, const std::optional<Attributes>& attributes,
                              const SchemeWriter& write, const SearchPlan& plan,
                              const ProgressHook& progress = {});

}  // namespace dapac
