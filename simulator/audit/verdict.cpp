#include "simulator/audit/verdict.hpp"

#include <fmt/format.h>

#include "base/text/wording.hpp"
#include "simulator/audit/scheme_audit.hpp"

namespace dapac {
namespace {

SecrecyVerdict secrecy_of(const SchemeAudit& found) {
  if (!found.faults.empty()) return SecrecyVerdict::failed;
  if (found.attack) return SecrecyVerdict::attack;
  return found.cheater_leak == Fraction() && found.flaws_left_out.empty()
             ? SecrecyVerdict::proved
             : SecrecyVerdict::undecided;
}

std::vector<std::string> assumptions_of(const Verdict& verdict, const System& system,
                                        const SchemeAudit& found) {
  const bool is_proved = verdict.secrecy == SecrecyVerdict::proved;
  const bool is_held = verdict.privacy == PrivacyVerdict::held;
  std::vector<std::string> assumptions;
  if (is_proved && system.scheme.has_locks()) {
    assumptions.emplace_back(
        "The locks rest on AES and HMAC: nobody can tell their output from random bytes.");
  }
  if (is_proved) {
    assumptions.insert(
        assumptions.end(),
        {"Pads and masks are truly random.",
         "No user can forge a credential, find two queries with one tag, or read another's frames.",
         system.replicas.need_routes()
             ? "A change or a revocation reaches all replicas in one step. It closes the numbers "
               "that any has "
               "answered, so it waits for the record of a replica that is down or lost."
             : "A change or a revocation reaches all servers in one step.",
         fmt::format("Servers follow the protocol. Their answers to {} were checked.",
                     count_text(found.checked_rows, "row"))});
  } else if (is_held) {
    // A liar can learn attributes from how a user reacts.
    assumptions.emplace_back("Servers follow the protocol.");
  }
  if (is_held) {
    // A flaw shows in the rows of a group's last server, so the order matters.
    assumptions.emplace_back(
        std::ranges::any_of(system.flaws, is_of_users)
            ? "Users have only the listed flaws, the attributes come in this order, and servers "
              "see only queries."
            : "Users' random choices are uniform, and servers see only queries.");
  }
  return assumptions;
}

std::vector<std::string> conditions_of(const System& system, const SchemeAudit& found) {
  std::vector<std::string> conditions;
  const auto add = [&](ServerSet servers, std::string_view of_one, std::string_view of_many) {
    const auto names = names_of(system.attributes, servers);
    if (names.empty()) return;
    conditions.push_back(
        fmt::format(fmt::runtime(names.size() == 1 ? of_one : of_many), listed(names)));
  };
  add(system.scheme.known_to({}),
      "The attribute {} is public: every server that is asked learns it.",
      "The attributes {} are public: every server that is asked learns them.");
  add(system.scheme.readers_of_all(),
      "Server {} reads every message, and not only those with its verified value.",
      "Servers {} read every message, and not only those with their verified values.");
  add(system.replicas.replicated(),
      "The replicas of {} count as one server, and a change must wait for the record of each.",
      "The replicas of each of {} count as one server, and a change must wait for the record of "
      "each.");
  add(found.liars_left_out, "Server {} lies in this scenario, and no verdict covers that.",
      "Servers {} lie in this scenario, and no verdict covers that.");
  return conditions;
}

}  // namespace

Verdict verdict_on(const System& system, const SchemeAudit& found) {
  const bool servers_learn =
      found.client_is_faulty || std::ranges::any_of(found.privacy, [](const Privacy& privacy) {
        return rounded(privacy.bits) > 0;
      });
  Verdict verdict{secrecy_of(found),
                  servers_learn ? PrivacyVerdict::leak : PrivacyVerdict::held,
                  {},
                  conditions_of(system, found)};
  verdict.assumptions = assumptions_of(verdict, system, found);
  return verdict;
}

}  // namespace dapac
