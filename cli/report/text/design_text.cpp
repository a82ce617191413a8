#include "cli/report/text/design_text.hpp"

#include <fmt/format.h>

#include "cli/report/text/audit_text.hpp"
#include "cli/report/text/sweep_text.hpp"
#include "simulator/sweep/advice.hpp"

namespace dapac {
namespace {

/// Three attributes have 7 sets and at most 16 lines.
constexpr std::size_t most_listed = 16;
constexpr std::ptrdiff_t most_shown_file_lines = 40;

std::string set_text(const Design& design, ServerSet set) {
  return "{" + joined(named(set, design.names)) + "}";
}

void describe_weights(Terminal& out, const Design& design) {
  const auto& bound = design.bound;
  std::vector<Cells> rows{heading({"set", "weight"})};
  for (std::size_t at = 0; at < bound.sets.size(); ++at) {
    if (bound.weights[at] != 0) {
      rows.push_back({set_text(design, bound.sets[at]), bound.weights[at].str()});
    }
  }
  if (rows.size() > most_listed + 1) {
    const auto others = rows.size() - 1 - most_listed;
    rows.resize(most_listed, Cells{});
    rows.push_back({count_text(others + 1, "more set"), {"--json lists them", Tone::faint}});
  }
  rows.push_back({{"in all", Tone::strong}, {bound.download().str(), Tone::strong}});
  out.table(rows);
}

void describe_lines(Terminal& out, const Design& design) {
  const auto& bound = design.bound;
  if (bound.lines.size() > most_listed) {
    return out.line({fmt::format("  This holds for all {}, in exact fractions.",
                                 count_text(bound.lines.size(), "line"))});
  }
  std::vector<Cells> rows{heading({"line", "costs", "guards the weights"})};
  const auto guarded = bound.guarded_weights();
  for (std::size_t at = 0; at < bound.lines.size(); ++at) {
    const auto& line = bound.lines[at];
    std::vector<std::string> weights;
    for (std::size_t set = 0; set < bound.sets.size(); ++set) {
      if (bound.weights[set] != 0 && line.guards(bound.sets[set])) {
        weights.push_back(bound.weights[set].str());
      }
    }
    const auto servers = joined(named(line.servers, design.names));
    rows.push_back(
        {line.is_lone() ? fmt::format("{} alone, on {}", servers, set_text(design, line.depends_on))
                        : "the group " + servers,
         line.cost.str(),
         (weights.size() > 1 ? joined(weights, " + ") + " = " : "") + guarded[at].str()});
  }
  out.table(rows);
}

void describe_bound(Terminal& out, const Design& design) {
  out.section("Bound: ", "no scheme of the class has a rate above " + design.bound.rate().str());
  out.paragraph(
      "The class has the schemes of groups, lone servers and masks, with no `ask`, witness, lock "
      "or `reads: all`. A line is one share that they serve. It guards a set of attributes if one "
      "of its servers is "
      "in the set, and it depends on the whole set. A safe scheme guards every set with a whole "
      "message. Give the "
      "sets these weights:",
      Tone::faint, "  ");
  describe_weights(out, design);
  out.paragraph(fmt::format("No line guards more weight than it costs in rows, so a safe scheme "
                            "downloads at least {} times a message.",
                            design.bound.download().str()),
                Tone::faint, "  ");
  describe_lines(out, design);
}

void describe_file(Terminal& out, const std::string& text,
                   const std::optional<std::string>& written_to) {
  if (written_to) return out.line({"  It is in " + *written_to + "."});
  if (std::ranges::count(text, '\n') > most_shown_file_lines) {
    return out.line({"  --out FILE writes it."});
  }
  out.line({"  --out FILE writes it, with these groups:"});
  const std::string_view groups = "\ngroups:\n";
  const auto listed = std::string_view(text).substr(text.find(groups) + groups.size());
  for (const auto line : std::views::split(listed, '\n')) {
    if (!line.empty()) out.line({"  " + std::string(line.begin(), line.end())});
  }
}

void describe_scheme(Terminal& out, const Design& design,
                     const std::optional<std::string>& written_to) {
  if (!design.audited) {
    out.section("Scheme: ", "none");
    return out.paragraph("There is no scheme to offer, since " + design.why_no_scheme + ".",
                         Tone::warning, "  ");
  }
  const auto& [system, text, audit] = *design.audited;
  const auto& scheme = system.scheme.description();
  out.section(
      "Scheme: ",
      fmt::format("rate {}, measured; {}, {} and {}, {}", audit.rate.text(),
                  count_text(scheme.chunks, "chunk"), count_text(scheme.groups.size(), "group"),
                  count_text(scheme.masks.size(), "mask"),
                  scheme.field.size() == 2 ? "with XOR alone"
                                           : fmt::format("over GF({})", scheme.field.size())));
  std::vector<Cells> rows;
  for (const auto& finding : {secrecy_finding(audit), privacy_finding(system, audit)}) {
    rows.push_back({finding.guarantee, {finding.verdict, finding.tone}, finding.detail});
  }
  for (const auto& condition : audit.verdict.conditions) {
    rows.push_back({"", {condition, Tone::warning}});
  }
  out.table(rows);
  if (design.is_offered()) return describe_file(out, text, written_to);
  for (const auto& fault : audit.faults) out.line({"  " + fault});
  out.line({{"FAIL", Tone::bad},
            "  The audit does not confirm this scheme, so it is not offered. That is a fault of "
            "dapac's."});
}

void describe_rivals(Terminal& out, const Design& design) {
  std::vector<Cells> rows{heading({"scheme", "rate", "conditions"})};
  const SweepPoint* cheaper = nullptr;
  for (const auto& rival : design.rivals) {
    if (!is_recommendable(rival)) continue;
    const auto& conditions = rival.calculated->conditions;
    const bool is_a_rival = conditions == Conditions{};
    const auto tone = is_a_rival ? Tone::plain : Tone::faint;
    rows.push_back(
        {{rival.scheme, tone}, {rival.rate().text(), tone}, {conditions_text(conditions), tone}});
    if (is_a_rival && exact(rival.rate()) > design.bound.rate()) cheaper = &rival;
  }
  if (rows.size() == 1) return;
  out.section("Built in: ",
              "the safe schemes that withstand as many servers, with calculated rates");
  out.table(rows);
  if (design.problem.public_attributes != ServerSet{}) {
    out.line({"  The built-in schemes ignore --public, and hide every attribute."});
  }
  if (cheaper == nullptr) {
    return out.paragraph(fmt::format("No built-in scheme inside the paper's model has a rate above "
                                     "{}. Another scheme outside the class may have one.",
                                     design.bound.rate().str()),
                         Tone::plain, "  ");
  }
  out.paragraph(
      fmt::format(
          "{} is outside the class, and cheaper with no further conditions: its rate is {}.",
          cheaper->scheme, cheaper->rate().text()),
      Tone::warning, "  ");
}

}  // namespace

void describe_design_bound(Terminal& out, const Design& design) {
  const auto& [sizes, collusion, public_attributes] = design.problem;
  const auto shown = named(public_attributes, design.names);
  out.line({fmt::format("Attributes {}, of {} values; T = {}{}", joined(design.names),
                        fmt::join(sizes, ", "), collusion,
                        shown.empty() ? "" : "; public: " + joined(shown))});
  describe_bound(out, design);
}

void describe_design_scheme(Terminal& out, const Design& design,
                            const std::optional<std::string>& written_to) {
  describe_scheme(out, design, written_to);
  describe_rivals(out, design);
}

}  // namespace dapac
