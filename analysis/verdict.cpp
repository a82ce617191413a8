#include "analysis/verdict.hpp"

#include <fmt/format.h>

#include "analysis/scheme_audit.hpp"
#include "base/text/wording.hpp"

namespace dapac {
namespace {

SecrecyVerdict secrecy_of(const SchemeAudit& found) {
  if (!found.faults.empty()) return SecrecyVerdict::failed;
  if (found.attack) return SecrecyVerdict::attack;
  return found.cheater_leak == Fraction() && found.flaws_left_out.empty()
             ? SecrecyVerdict::proved
             : SecrecyVerdict::undecided;
}

}  // namespace

Verdict verdict_on(const Scheme& scheme, const SchemeAudit& found) {
  const bool servers_learn = std::ranges::any_of(
      found.privacy, [](const Privacy& privacy) { return rounded(privacy.bits) > 0; });
  Verdict verdict{
      secrecy_of(found), servers_learn ? PrivacyVerdict::leak : PrivacyVerdict::held, {}};
  auto& assumptions = verdict.assumptions;
  if (verdict.secrecy == SecrecyVerdict::proved) {
    assumptions = {"Pads and masks are truly random.",
                   "No user can forge a credential, or read another's frames.",
                   "A change or a revocation reaches all servers in one step.",
                   fmt::format("Servers follow the protocol. Their answers to {} were checked.",
                               count_text(found.checked_rows, "row"))};
    if (scheme.has_locks()) {
      assumptions.insert(
          assumptions.begin(),
          "The locks rest on AES and HMAC: nobody can tell their output from random bytes.");
    }
  }
  if (verdict.privacy == PrivacyVerdict::held) {
    assumptions.emplace_back("Users' random choices are uniform, and servers see only queries.");
  }
  return verdict;
}

}  // namespace dapac
