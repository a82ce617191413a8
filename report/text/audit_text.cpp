#include "report/text/audit_text.hpp"

#include <fmt/core.h>

#include <cmath>

#include "base/wording.hpp"
#include "report/text/phrases.hpp"

namespace dapac {
namespace {

std::string information_text(double bits) {
  return rounded(bits) == std::round(bits) ? fmt::format("{:.0f}", std::abs(bits))
                                           : fmt::format("{:.4f}", bits);
}

Cell theft_cell(Fraction share) {
  if (share == Fraction()) return {"nothing", Tone::good};
  return {share == Fraction(1, 1) ? "all of it" : share.text() + " of it", Tone::bad};
}

}  // namespace

void describe_audit(Terminal& out, const Scenario& system, const AuditFindings& findings) {
  std::vector<std::string> sizes;
  for (const auto& attribute : system.attributes) {
    sizes.push_back(std::to_string(attribute.values.size()));
  }
  out.line(
      {{fmt::format("Scheme {}, attributes of {} values",
                    scheme_text(system.scheme.name(), system.scheme.collusion()), joined(sizes)),
        Tone::faint}});
  if (!system.flaws.empty()) {
    out.line({{"Deliberate flaws: " + flaw_names(system.flaws), Tone::warning}});
  }

  out.line();
  out.line({{"Privacy: ", Tone::strong}, "what servers learn of a user's other attributes"});
  std::vector<Cells> rows{heading({"servers", "bits learned", "of", "best guess", "by chance"})};
  for (const auto& privacy : findings.privacy) {
    rows.push_back(
        {server_names(system.attributes, privacy.servers),
         {information_text(privacy.bits), rounded(privacy.bits) > 0 ? Tone::bad : Tone::good},
         information_text(privacy.hidden_bits),
         percent_text(privacy.best_guess),
         percent_text(std::exp2(-privacy.hidden_bits))});
  }
  out.table(rows);

  out.line();
  out.line(
      {{"Secrecy: ", Tone::strong}, "the most of one foreign message that a lone cheater gets"});
  out.table({{"in one retrieval", theft_cell(findings.secrecy.one_retrieval)},
             {"in any number", theft_cell(findings.secrecy.any_number)}});
  for (const auto flaw : system.flaws) {
    if (flaw != Flaw::unbound_pads && flaw != Flaw::reused_masks) continue;
    out.line({{fmt::format("  {} takes two users to exploit: run a pool attack to measure it.",
                           keyword(flaw)),
               Tone::warning}});
  }
  out.line();
  for (const auto& fault : findings.trial.faults) out.line({{"FAIL", Tone::bad}, "  " + fault});
  if (!findings.trial.faults.empty()) return;
  out.line({{count_text(findings.trial.checked_rows, "row") +
                 " from real servers matched these equations, byte for byte.",
             Tone::faint}});
}

}  // namespace dapac
