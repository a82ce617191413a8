#include "cli/report/text/program_text.hpp"

#include <fmt/format.h>

#include "cli/report/export/records.hpp"

namespace dapac {
namespace {

std::string deeds_text(const ProgramUse& use) {
  if (use.role == ProgramRole::user) return "made " + count_text(use.deeds, "retrieval");
  if (use.role == ProgramRole::observer) {
    return fmt::format("named {}, and is scored on those alone", count_text(use.deeds, "holder"));
  }
  return fmt::format("{} matched dapac's own, byte for byte{}",
                     count_text(use.deeds, "reply", "replies"),
                     use.kills > 0 ? "; it was killed " + count_text(use.kills, "time") : "");
}

}  // namespace

void describe_programs(Terminal& out, std::span<const ProgramUse> programs) {
  if (programs.empty()) return;
  out.section("Outside programs");
  out.table(transformed(programs, [](const ProgramUse& use) {
    return Cells{use.part, deeds_text(use)};
  }));
}

Finding conformance_finding(const Conformance& found) {
  if (found.difference) {
    const auto& fault = found.difference->fault;
    return {"Program", Tone::bad,
            fault.kind == ProgramFault::Kind::difference ? "Nonconforming" : "Broke down",
            "The other verdicts are on the scheme, and do not hold for this program."};
  }
  return {
      "Program", Tone::good, "No difference",
      fmt::format("It replied as dapac does in {} {} replicas, which is evidence and not a proof.",
                  count_text(found.histories, "history", "histories"),
                  found.had_replicas ? "with" : "without")};
}

std::vector<std::string> conformance_lines(const Conformance& found) {
  if (!found.difference) {
    return {
        fmt::format("All {} in {} had just the bytes of dapac's own servers, across {}. {} of the "
                    "histories "
                    "had the audited size.",
                    count_text(found.replies, "reply", "replies"),
                    count_text(found.histories, "history", "histories"),
                    count_text(found.crashes, "crash", "crashes"),
                    found.full_size_histories == found.histories
                        ? "All"
                        : count_text(found.full_size_histories, "")),
        fmt::format(
            "{} of them were fixed cases, like those of `dapac vectors`, and the rest were random.",
            count_text(found.cases, ""))};
  }
  std::vector lines{fmt::format("History {} failed, and the audit stopped there.",
                                count_text(found.histories, ""))};
  if (!found.difference->comes_again) {
    lines.emplace_back(
        "It did not fail again in a new process. So the program either keeps something from before "
        "an `init`, or is not deterministic.");
  }
  return lines;
}

std::string difference_text(const ProgramDifference& difference) {
  auto text = difference.fault.headline() + "." + difference.fault.details_text();
  text[0] = 'T';
  return text;
}

void describe_conformance(Terminal& out, const Conformance& found) {
  constexpr std::size_t most_scenario_bytes = 1500;
  out.section("Conformance: ", "histories, played against the program for " + listed(found.parts));
  for (const auto& line : conformance_lines(found)) out.paragraph(line, Tone::plain, "  ");
  if (!found.difference) return;
  out.lines(difference_text(*found.difference), "  ");
  const auto scenario = scenario_text(found.difference->replay);
  out.line({{"  --attack FILE writes a scenario that plays this history" +
                 std::string(scenario.size() > most_scenario_bytes ? "." : ":"),
             Tone::faint}});
  if (scenario.size() <= most_scenario_bytes) {
    out.lines(scenario.substr(scenario.find("\nattributes:") + 1), "    ");
  }
}

}  // namespace dapac
