#include "report/html/html.hpp"
#include "report/html/page.hpp"
#include "report/html/pictures.hpp"
#include "report/text/attack_story.hpp"
#include "report/text/audit_text.hpp"
#include "report/text/phrases.hpp"

namespace dapac {
namespace {

Finding correctness_finding(const Scenario& system, const SchemeAudit& found) {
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

Markup attack_section(const ProvenAttack& attack) {
  Markup steps;
  for (const auto& step : attack_steps(attack)) steps += markup("<li>{}</li>", step);
  auto body = figure({}, markup("<ol class='steps'>{}</ol>", steps), attack_proof(attack));
  const auto& setup = attack.run.setup;
  const auto& last = attack.run.steps.back();
  Markup pictures;
  Markup rows;
  for (const auto& step : attack.run.steps) {
    if (!step.excerpt || step.excerpt->flights.empty()) continue;
    const auto title = attack.run.steps.size() > 1
                           ? fmt::format("Part {}: {}", step.number, step.title)
                           : "The messages";
    pictures += figure(title, sequence_diagram(setup, *step.excerpt));
    if (!step.excerpt->requests.empty()) {
      rows += figure(attack.run.steps.size() > 1 ? title : "", row_tables(setup, *step.excerpt));
    }
  }
  pictures += figure("What " + last.user + " then has", theft_map(setup, last),
                     last.loot.empty() ? "It has an XOR of chunks, and none of them alone." : "");
  body += gallery(pictures);
  body += rows;
  return section("attack", "The attack", attack_headline(attack) + ".", body);
}

}  // namespace

std::string audit_page(const Scenario& system, const SchemeAudit& found) {
  auto body =
      group_section(system.attributes, system.scheme.known_to({}), outline_groups(system.scheme));
  if (found.attack) body += attack_section(*found.attack);
  if (found.verdict.secrecy != SecrecyVerdict::failed) {
    body += section("secrecy", "Secrecy", "What one user can ever learn of other messages.",
                    figure({}, table(secrecy_rows(found), false),
                           found.attack ? std::string(theft_note) : proof_text(found)));
  }
  body += section("search", "Search", "Random histories, played against real servers.",
                  list_of(search_lines(system, found)));
  body += section("privacy", "Privacy", "What servers learn of a user's other attributes.",
                  figure({}, table(privacy_rows(system, found)), privacy_note(system, found)));
  if (found.verdict.secrecy == SecrecyVerdict::proved) {
    body += section("decoder", "Decoder", "How a user gets its own message.",
                    list_of(decoder_lines(system)));
  }
  if (!found.verdict.assumptions.empty()) {
    body += section("assumptions", "Assumptions", "What the verdict rests on.",
                    list_of(found.verdict.assumptions));
  }
  auto facts = audited_system_text(system) + ".";
  if (!system.flaws.empty()) facts += " Deliberate flaws: " + flaw_names(system.flaws) + ".";
  return page(
      {"Audit of " + system.scheme.name(),
       system.scheme.description().summary,
       facts,
       {correctness_finding(system, found), secrecy_finding(found), privacy_finding(system, found)},
       found.faults,
       secrecy_notes(system, found)},
      body);
}

}  // namespace dapac
