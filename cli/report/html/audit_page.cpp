#include "base/version.hpp"
#include "cli/report/html/html.hpp"
#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"
#include "cli/report/text/attack_story.hpp"
#include "cli/report/text/audit_text.hpp"
#include "cli/report/text/exposure_text.hpp"
#include "cli/report/text/phrases.hpp"
#include "cli/report/text/privacy_text.hpp"
#include "cli/report/text/program_text.hpp"
#include "cli/report/text/proof_text.hpp"

namespace dapac {
namespace {

Finding correctness_finding(const System& system, const SchemeAudit& found) {
  if (found.verdict.secrecy == SecrecyVerdict::failed) {
    return {"Correctness", Tone::bad, "Not established", secrecy_finding(found).detail};
  }
  return {"Correctness", Tone::good, "Held",
          "An honest user got its message. The rate is " + rate_text(system, found) + "."};
}

Markup list_of(const std::vector<std::string>& sentences) {
  Markup items;
  for (const auto& sentence : sentences) items += markup("<li>{}</li>", sentence);
  return figure({}, markup("<ul>{}</ul>", items));
}

/// For a reader who will see nothing but this page.
Markup scope_section(const System& system, const SchemeAudit& found) {
  auto limits = found.verdict.conditions;
  limits.emplace_back(
      std::string("This is a simulation of the scheme, with test messages and keys. It says "
                  "nothing of any real deployment") +
      (found.conformance ? ", and of the program only how it replied." : " or its code."));
  limits.emplace_back(
      "Every server stores the documents, and can read them. Secrecy is only about what users "
      "learn.");
  if (const auto kind = system.scheme.description().kind;
      kind != SchemeKind::paper && kind != SchemeKind::naive) {
    limits.emplace_back(
        "This scheme is not from the paper, and has had no outside review that dapac knows of.");
  }
  return section("scope", "What the verdicts cover",
                 "They hold only under these conditions, and the assumptions at the end.",
                 list_of(limits));
}

Markup exposure_section(const System& system, const SchemeAudit& found) {
  constexpr std::size_t most_sets = 40;
  if (!found.population) return {};
  return section(
      "exposure", "Who is exposed", "This is " + population_text(found) + ".",
      markup("{}{}",
             figure({}, table(exposure_rows(system, found, most_sets)), exposure_key(found)),
             figure("Most exposed",
                    table(exposed_class_rows(system, found, Exposure::most_classes_kept)),
                    "Their verified values say most of their others. --exposure gives everybody's "
                    "row.")));
}

Markup proof_section(const System& system, const Proof& proof) {
  constexpr std::size_t most_rows = 200;
  auto rows = proof_rows(system, proof);
  auto caption = proof_cut_note(proof);
  if (system.scheme.description().is_general()) caption += fmt::format(" {}", ask_key);
  if (rows.size() > most_rows + 1) {
    caption += fmt::format(" Only the first {} of {} are shown; --json has more.", most_rows,
                           count_text(rows.size() - 1, "row"));
    rows.resize(most_rows + 1);
  }
  return section("proof", "The proof", proof_key, figure({}, table(rows), caption));
}

Markup conformance_section(const Conformance& found) {
  auto body = list_of(conformance_lines(found));
  if (found.difference) body += figure({}, with_details(difference_text(*found.difference)));
  return section("conformance", "Conformance",
                 "Histories, played against the program for " + listed(found.parts) + ".", body);
}

Markup attack_section(const ProvenAttack& attack) {
  Markup steps;
  for (const auto& step : attack_steps(attack)) steps += markup("<li>{}</li>", step);
  auto body = figure({}, markup("<ol class='steps'>{}</ol>", steps), attack_proof(attack));
  const auto& setup = attack.run.setup;
  const auto& last = attack.run.steps.back();
  std::vector<const TraceSummary::StepSummary*> rounds;
  for (const auto& step : attack.run.steps) {
    if (step.excerpt && !step.excerpt->flights.empty()) rounds.push_back(&step);
  }
  Markup pictures;
  for (std::size_t at = 0; at < rounds.size(); ++at) {
    pictures +=
        figure(rounds.size() > 1 ? fmt::format("Round {} of queries", at + 1) : "The messages",
               sequence_diagram(setup, *rounds[at]->excerpt));
  }
  pictures += figure("What " + last.user + " owns and stole", theft_map(setup, last),
                     last.loot.empty() ? "It has an XOR of chunks, and none of them alone." : "");
  body += gallery(pictures);
  // The tables name pads afresh for each round, so they would mislead across several.
  if (rounds.size() == 1 && !rounds[0]->excerpt->requests.empty()) {
    body += figure({}, row_tables(setup, *rounds[0]->excerpt));
  }
  return section("attack", "The attack", attack_headline(attack) + ".", body);
}

}  // namespace

std::string audit_page(const System& system, const std::string& scenario_name,
                       const SchemeAudit& found) {
  auto body = scope_section(system, found);
  if (found.conformance) body += conformance_section(*found.conformance);
  body += exposure_section(system, found);
  body +=
      group_section(system.attributes, system.scheme.known_to({}), outline_groups(system.scheme));
  if (found.attack) body += attack_section(*found.attack);
  if (found.verdict.secrecy != SecrecyVerdict::failed) {
    body += section(
        "secrecy", "Secrecy",
        found.flaws_left_out.empty() ? "What one user can ever learn of other messages."
                                     : "What one user can learn of other messages, leaving out " +
                                           joined(found.flaws_left_out, " and ") + ".",
        figure({}, table(secrecy_rows(found), false),
               found.cheater_leak != Fraction() ? std::string(theft_note) : proof_text(found)));
  }
  if (found.verdict.secrecy == SecrecyVerdict::proved) body += proof_section(system, found.proof);
  auto checks = search_lines(system, found);
  checks.push_back(independence_text(found));
  body += section("search", "Search", "Random histories, played against real servers.",
                  list_of(checks));
  body += section(
      "privacy", "Privacy",
      fmt::format("What queries tell servers of a user's other attributes. {}", privacy_scope),
      figure({}, table(privacy_rows(system, found)), privacy_note(system, found)));
  if (found.verdict.secrecy == SecrecyVerdict::proved) {
    body += section("decoder", "Decoder", "How a user gets its own message.",
                    list_of(decoder_lines(system)));
  }
  if (!found.verdict.assumptions.empty()) {
    body += section("assumptions", "Assumptions", "What the verdict rests on.",
                    list_of(found.verdict.assumptions));
  }
  auto privacy = privacy_finding(system, found);
  for (const auto& remark : privacy_remarks(system, found)) privacy.detail += " " + remark;
  auto timing = timing_finding(found.verdict.timing);
  for (const auto& reason : found.verdict.timing.reasons) timing.detail += " " + reason;
  auto facts = audited_system_text(system) + ".";
  if (!system.flaws.empty()) facts += " Deliberate flaws: " + flaw_names(system.flaws) + ".";
  facts += fmt::format(" Audited by dapac {}.", version());
  std::vector cards{correctness_finding(system, found), secrecy_finding(found), privacy, timing};
  if (found.conformance) cards.push_back(conformance_finding(*found.conformance));
  return page({"Audit of " + system.scheme.name() +
                   (scenario_name.empty() ? "" : ", in the scenario " + scenario_name),
               system.scheme.description().summary, facts, cards, found.faults,
               secrecy_notes(system, found)},
              body);
}

}  // namespace dapac
