#include "report/html/html.hpp"
#include "report/html/page.hpp"
#include "report/html/pictures.hpp"
#include "report/text/attack_story.hpp"
#include "report/text/audit_text.hpp"
#include "report/text/phrases.hpp"

namespace dapac {
namespace {

std::vector<Card> audit_cards(const Scenario& system, const Assessment& found) {
  std::vector<Card> cards{
      {"Correctness", Tone::good, "Held",
       "An honest user got its message, at a measured rate of " + found.rate.text() + "."},
      {"Secrecy", Tone::good, "Proved", "No user learns anything of another message."},
      {"Privacy", found.servers_learn() ? Tone::bad : Tone::good,
       found.servers_learn() ? "Attributes leak" : "Held as audited", privacy_note(system, found)}};
  if (!found.flaws_left_out.empty()) {
    cards[1] = {"Secrecy", Tone::warning, "Not proved",
                "The audit does not cover " + joined(found.flaws_left_out, " or ") + "."};
  }
  if (found.attack) {
    cards[1] = {"Secrecy", Tone::bad, "Attack found", attack_headline(*found.attack) + "."};
  }
  for (std::size_t at = 0; !found.faults.empty() && at < 2; ++at) {
    cards[at] = {cards[at].guarantee, Tone::bad, "Not established",
                 "Real servers did not do as the audit holds."};
  }
  return cards;
}

Markup attack_section(const ProvenAttack& attack) {
  Markup steps;
  for (const auto& step : attack_steps(attack)) steps += markup("<li>{}</li>", step);
  auto body = figure({}, markup("<ol class='steps'>{}</ol>", steps), attack_proof(attack));
  const auto& setup = attack.run.setup;
  const auto& last = attack.run.steps.back();
  body += gallery(
      markup("{}{}", figure("The messages", sequence_diagram(setup, last.excerpt.value())),
             figure("What " + last.user + " then has", loot_map(setup, last),
                    last.loot.empty() ? "It has an XOR of chunks, and none of them alone." : "")));
  if (!last.excerpt->requests.empty()) body += figure({}, row_tables(setup, *last.excerpt));
  return section("attack", "The attack", attack_headline(attack) + ".", body);
}

}  // namespace

std::string audit_page(const Scenario& system, const Assessment& found) {
  auto body =
      group_section(system.attributes, system.scheme.known_to({}), outline_groups(system.scheme));
  if (found.faults.empty()) {
    if (found.attack) body += attack_section(*found.attack);
    body += section("secrecy", "Secrecy", "What one user can ever learn of other messages.",
                    figure({}, table(secrecy_rows(found), false),
                           found.attack ? std::string(theft_note) : secrecy_proof(found)));
  }
  body += section("privacy", "Privacy", "What servers learn of a user's other attributes.",
                  figure({}, table(privacy_rows(system, found))));
  auto facts = audited_system_text(system) + ".";
  if (!system.flaws.empty()) facts += " Deliberate flaws: " + flaw_names(system.flaws) + ".";
  return page({"Audit of " + system.scheme.name(), system.scheme.description().summary, facts,
               audit_cards(system, found), found.faults, secrecy_notes(system, found)},
              body);
}

}  // namespace dapac
