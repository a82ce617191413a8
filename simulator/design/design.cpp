#include "simulator/design/design.hpp"

#include <fmt/format.h>

#include "simulator/design/construction.hpp"

namespace dapac {
namespace {

Attributes numbered_values(const Design& design) {
  auto attributes = numbered_attributes(design.problem.sizes);
  for (std::size_t at = 0; at < attributes.size(); ++at) attributes[at].name = design.names[at];
  return attributes;
}

void add_audit(Design& design, const Attributes& attributes, const SchemeFile& file,
               const SearchPlan& plan, const ProgressHook& progress) {
  const System system(attributes, scheme_on(attributes, file.as_read, 1));
  AuditRequest request{{}, design.problem.collusion};
  for (const auto server : system.scheme.shape().servers()) request.coalitions.push_back({server});
  try {
    design.audited = {system, file.text, audit_scheme(system, request, plan, progress)};
  } catch (const OutOfReach& limit) {
    design.why_no_scheme = fmt::format("the one found is too large to audit: {}", limit.what());
  }
}

}  // namespace

std::vector<SweepPoint> built_in_rivals(const DesignProblem& problem) {
  SweepPlan plan;
  plan.systems = {problem.sizes};
  for (const auto kind : each<SchemeKind>(keywords(SchemeKind{}).size())) {
    plan.schemes.emplace_back(kind);
  }
  plan.collusion = {problem.collusion, problem.collusion};
  plan.message_bytes = 1;
  plan.formulas_only = true;
  return run_sweep(plan, {});
}

DesignOutcome complete_design(Design& design, const std::optional<Attributes>& attributes,
                              const SchemeWriter& write, const SearchPlan& plan,
                              const ProgressHook& progress) {
  if (!Shape::fits(design.problem.sizes)) {
    design.why_no_scheme =
        fmt::format("dapac runs and audits at most {} policies", count_text(max_policies, ""));
    return DesignOutcome::too_large;
  }
  const auto found = construct_scheme(design.problem, design.bound, design.names, progress);
  if (const auto* none = std::get_if<NoScheme>(&found)) {
    design.why_no_scheme = none->reason;
  } else {
    add_audit(design, attributes ? *attributes : numbered_values(design),
              write(std::get<Description>(found)), plan, progress);
  }
  if (!design.audited) return DesignOutcome::too_large;
  return design.is_offered() ? DesignOutcome::reached : DesignOutcome::not_confirmed;
}

}  // namespace dapac
