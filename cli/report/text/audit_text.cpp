#include "cli/report/text/audit_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "cli/report/text/attack_story.hpp"
#include "cli/report/text/exposure_text.hpp"
#include "cli/report/text/phrases.hpp"
#include "cli/report/text/privacy_text.hpp"
#include "cli/report/text/program_text.hpp"
#include "cli/report/text/proof_text.hpp"
#include "protocol/decoding.hpp"
#include "simulator/audit/rate_formula.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {
namespace {

Cell theft_cell(Fraction stolen, bool exact = true) {
  const auto* hedge = exact ? "" : " (the best found)";
  if (stolen == Fraction()) return {std::string("nothing") + hedge, Tone::good};
  return {proportion_text(stolen) + " of it" + hedge, Tone::bad};
}

Cell leak_cell(Fraction messages) {
  if (messages == Fraction()) return {"nothing", Tone::good};
  if (messages.denominator() == 1) {
    return {count_text(messages.numerator(), "message's worth", "messages' worth"), Tone::bad};
  }
  return {messages.text() + " of a message's worth", Tone::bad};
}

void describe_proof(Terminal& out, const System& system, const Proof& proof) {
  constexpr std::size_t most_rows = 9;
  out.section("Proof: ", count_text(proof.case_count, "case") + ", one for each set of attributes");
  const auto rows = proof_rows(system, proof);
  if (rows.size() > most_rows || proof.is_cut()) {
    return out.line({"  They are too many to show here. --report and --json list them."});
  }
  out.paragraph(proof_key, Tone::faint, "  ");
  if (system.scheme.description().is_general()) out.paragraph(ask_key, Tone::faint, "  ");
  for (const auto& row : rows | std::views::drop(1)) {
    out.line({"  It differs in ", {row[0].text, Tone::strong}, ":"});
    out.paragraph((row[1].text.empty() ? "" : row[1].text + ". ") + row[2].text, Tone::plain,
                  "    ");
  }
}

void describe_secrecy(Terminal& out, const System& system, const SchemeAudit& found) {
  out.line({{"Secrecy: ", Tone::strong}, "what one user can ever learn of other messages"});
  out.table(secrecy_rows(found));
  if (found.cheater_leak != Fraction()) out.paragraph(theft_note, Tone::faint, "  ");
  for (const auto& note : secrecy_notes(system, found)) out.paragraph(note, Tone::warning, "  ");
  out.paragraph(proof_text(found), Tone::plain, "  ");
  if (found.verdict.secrecy == SecrecyVerdict::proved) {
    describe_proof(out, system, found.proof);
    out.section("Decoder: ", "how a user gets its own message");
    for (const auto& line : decoder_lines(system)) out.line({"  " + line});
  }
}

void describe_exposure(Terminal& out, const System& system, const SchemeAudit& found) {
  constexpr std::size_t most_shown = 8;
  if (!found.population) return out.paragraph(population_text(found), Tone::faint, "  ");
  out.section("Exposure: ", population_text(found));
  out.table(exposure_rows(system, found, most_shown));
  out.paragraph(exposure_key(found), Tone::faint, "  ");
  out.section("Most exposed: ", "whose verified values say most of their others");
  out.table(exposed_class_rows(system, found, most_shown));
}

void describe_attack(Terminal& out, const ProvenAttack& attack) {
  out.line();
  out.line({{"Attack: ", Tone::bad}, attack_headline(attack)});
  std::size_t number = 0;
  for (const auto& step : attack_steps(attack)) out.line({fmt::format("  {}. {}", ++number, step)});
  out.line({{"  " + attack_proof(attack), Tone::faint}});
}

}  // namespace

std::string audited_system_text(const System& system) {
  const auto shown = names_of(system.attributes, system.scheme.known_to({}));
  return fmt::format("Scheme {}, attributes of {} values{}",
                     scheme_text(system.scheme.name(), system.scheme.collusion()),
                     fmt::join(system.scheme.shape().sizes(), ", "),
                     shown.empty() ? "" : "; public: " + joined(shown)) +
         (system.replicas.need_routes()
              ? "; replicas: " + replicas_text(system.attributes, system.replicas)
              : "");
}

std::vector<Cells> secrecy_rows(const SchemeAudit& found) {
  return {{"an honest user, in all", leak_cell(found.honest_leak)},
          {"a cheater, in all", leak_cell(found.cheater_leak)},
          {"a cheater, of one message in one retrieval",
           theft_cell(found.theft.one_retrieval, found.one_retrieval_is_exact)},
          {"a cheater, of one message in many retrievals", theft_cell(found.theft.any_number)}};
}

std::vector<std::string> secrecy_notes(const System& system, const SchemeAudit& found) {
  std::vector<std::string> notes;
  const auto names = [&](ServerSet servers) {
    return joined(names_of(system.attributes, servers));
  };
  if (const auto unasked = found.guards_nothing - system.scheme.asked(); unasked != ServerSet{}) {
    notes.push_back(
        fmt::format("The check at {} guards nothing: it is never asked.", names(unasked)));
  }
  if (const auto asked = found.guards_nothing & system.scheme.asked(); asked != ServerSet{}) {
    notes.push_back(
        fmt::format("The check at {}{} guards nothing: a cheater can steal a whole message "
                    "whose policy differs from its own only in that attribute.",
                    members(asked).size() > 1 ? "each of " : "", names(asked)));
  }
  if (!found.flaws_left_out.empty() && system.scheme.witnessed()) {
    notes.push_back("With a witness, these figures are for sound servers. They leave out " +
                    joined(found.flaws_left_out, " and ") + ".");
  } else if (index_of(system.flaws, Flaw::unrouted_replicas)) {
    notes.push_back(
        fmt::format("These figures are for one user who keeps its attributes, and asks one replica "
                    "of each server. Under {}, others may get more.",
                    joined(found.flaws_left_out, " and ")));
  } else if (!found.flaws_left_out.empty()) {
    notes.push_back(
        fmt::format("These figures are for one user who keeps its attributes. Under {}, users who "
                    "pool or whose attributes change may get more.",
                    joined(found.flaws_left_out, " and ")));
  }
  if (found.liars_left_out != ServerSet{}) {
    notes.push_back(
        fmt::format("This scenario has liars ({}), which all of these figures leave out. Run it to "
                    "see what they do.",
                    names(found.liars_left_out)));
  }
  return notes;
}

std::string rate_text(const System& system, const SchemeAudit& found) {
  return fmt::format("{}, measured; {} if every attribute has K values{}", found.rate.text(),
                     rate_formula(system.scheme),
                     found.key_bytes > 0 ? "; keys add " + size_text(found.key_bytes) : "");
}

std::vector<std::string> decoder_lines(const System& system) {
  constexpr std::size_t most_lines = 6;
  const auto& scheme = system.scheme;
  if (scheme.users_pick_chunks()) return {"each group gives the chunk that the user names"};
  std::vector<std::string> lines;
  for (std::size_t chunk = 0; chunk < std::min(scheme.description().chunks, most_lines); ++chunk) {
    std::vector<std::string> shares;
    for (const auto [group, share, factor] : decoding_of(scheme, chunk)) {
      const auto& used = scheme.groups()[group];
      const auto names = [&](ServerSet servers) {
        return joined(names_of(system.attributes, servers));
      };
      shares.push_back(
          fmt::format("{}{}group {} ({})", factor == Factor::one ? "" : factor_text(factor) + "× ",
                      used.serve.size() > 1 ? fmt::format("share {} of ", share + 1) : "",
                      group + 1, names(used.server_set)));
      visit_cases(
          used.guard, [](Unguarded) {},
          [&](Witness witness) {
            shares.push_back("its witness (" + names(only(witness.server)) + ")");
          },
          [&](Lock lock) { shares.push_back("its lock (keys from " + names(lock.servers) + ")"); });
    }
    lines.push_back(chunk_name(scheme.description(), chunk) + " = " + joined(shares, " ⊕ "));
  }
  if (scheme.description().chunks > most_lines) {
    lines.emplace_back("and so on; --json has every chunk");
  }
  if (const auto spare = names_of(system.attributes, scheme.spare_servers()); !spare.empty()) {
    lines.push_back("It still decodes if one of these servers stays silent: " + joined(spare));
  }
  return lines;
}

Finding secrecy_finding(const SchemeAudit& found) {
  switch (found.verdict.secrecy) {
    case SecrecyVerdict::proved:
      return {"Secrecy", Tone::good, "Proved",
              found.key_bytes > 0
                  ? "No user learns anything of another message, if AES and HMAC hold."
                  : "No user learns anything of another message."};
    case SecrecyVerdict::attack:
      return {"Secrecy", Tone::bad, "Attack found", attack_headline(found.attack.value()) + "."};
    case SecrecyVerdict::undecided:
      return {"Secrecy", Tone::warning, "Not proved",
              "The proof does not cover " + joined(found.flaws_left_out, " or ") +
                  (found.search.histories > 0 ? ", and the search found no attack." : ".")};
    case SecrecyVerdict::failed:
      break;
  }
  return {"Secrecy", Tone::bad, "Not established",
          "The program does not do what the description says."};
}

std::string proof_text(const SchemeAudit& found) {
  if (found.verdict.secrecy != SecrecyVerdict::proved) return "";
  return "The proof covers all that users can send, however often, alone or together. It holds for "
         "these groups with any numbers of values.";
}

std::vector<std::string> search_lines(const System& system, const SchemeAudit& found) {
  const auto& search = found.search;
  if (search.histories == 0) {
    return {found.search_was_short ? "None was played, since this system is too large. --histories "
                                     "COUNT plays some all the same."
                                   : "None was played."};
  }
  std::vector lines{search.leaking
                        ? fmt::format("History {} leaked, and the search stopped there.",
                                      count_text(search.histories, ""))
                        : fmt::format("Nothing leaked in {}, which is evidence and not a proof.",
                                      count_text(search.histories, "history", "histories"))};
  if (!search.leaking) {
    lines.push_back(fmt::format("Servers answered {}. Their refusals: {}.",
                                count_text(search.answered_rows, "row"),
                                counts_text(search.refusals)));
  }
  if (found.searched_sizes != system.scheme.shape().sizes()) {
    lines.push_back(fmt::format(
        "{} had the audited size. The others had the same groups, with at most {} values of each "
        "attribute.",
        found.full_size_histories == 0 ? "None" : count_text(found.full_size_histories, ""),
        std::ranges::max(found.searched_sizes)));
  } else if (!search.leaking) {
    lines.emplace_back("All had the audited size.");
  }
  if (found.scripted_histories > 0) {
    lines.push_back(
        fmt::format("{} more followed a script at the audited size: full rows, whole queries, and "
                    "each value in turn.",
                    count_text(found.scripted_histories, "")));
  }
  if (found.search_was_short && !search.leaking) {
    lines.emplace_back(
        "It played fewer than usual, since this system is large. --histories COUNT plays more.");
  }
  return lines;
}

std::string independence_text(const SchemeAudit& found) {
  const auto& [compared, total, coincidence] = found.independence;
  return fmt::format(
      "{} of the pads, masks, locks and credentials that one retrieval has at the audited size "
      "were compared, and {}.",
      compared == total
          ? "All " + count_text(total, "")
          : fmt::format("A sample of {} in {}", count_text(compared, ""), count_text(total, "")),
      coincidence ? "two are the same" : "no two are the same");
}

void describe_audit(Terminal& out, const System& system, const SchemeAudit& found) {
  out.line({{audited_system_text(system), Tone::faint}});
  if (!system.flaws.empty()) {
    out.line({{"Deliberate flaws: " + flaw_names(system.flaws), Tone::warning}});
  }
  out.section("Rate: ", rate_text(system, found));

  out.section("Privacy: ", "what queries tell servers of a user's other attributes");
  out.paragraph(privacy_scope, Tone::faint, "  ");
  out.table(privacy_rows(system, found));
  out.paragraph(privacy_note(system, found), Tone::plain, "  ");
  describe_exposure(out, system, found);

  out.line();
  for (const auto& fault : found.faults) out.line({{"FAIL", Tone::bad}, "  " + fault});
  if (found.verdict.secrecy != SecrecyVerdict::failed) describe_secrecy(out, system, found);
  out.section("Search: ", "random histories, played against real servers");
  for (const auto& line : search_lines(system, found)) out.paragraph(line, Tone::plain, "  ");
  out.paragraph(independence_text(found), Tone::plain, "  ");
  if (found.attack) describe_attack(out, *found.attack);
  if (found.conformance) describe_conformance(out, *found.conformance);
  if (!found.verdict.assumptions.empty()) {
    out.section("Assumptions");
    for (const auto& assumption : found.verdict.assumptions) out.line({"  " + assumption});
  }
  out.section("Verdict");
  std::vector<Cells> rows;
  for (const auto& finding : {secrecy_finding(found), privacy_finding(system, found)}) {
    rows.push_back({finding.guarantee, {finding.verdict, finding.tone}, finding.detail});
  }
  for (const auto& remark : privacy_remarks(system, found)) rows.push_back({"", remark});
  const auto timing = timing_finding(found.verdict.timing);
  rows.push_back({timing.guarantee, {timing.verdict, timing.tone}, timing.detail});
  for (const auto& reason : found.verdict.timing.reasons) rows.push_back({"", reason});
  if (found.conformance) {
    const auto program = conformance_finding(*found.conformance);
    rows.push_back({program.guarantee, {program.verdict, program.tone}, program.detail});
  }
  out.table(rows);
  for (const auto& condition : found.verdict.conditions) {
    out.line({{"  " + condition, Tone::warning}});
  }
}

}  // namespace dapac
