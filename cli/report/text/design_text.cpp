#include "cli/report/text/design_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/report/text/audit_text.hpp"
#include "cli/report/text/privacy_text.hpp"
#include "cli/report/text/sweep_text.hpp"
#include "simulator/sweep/advice.hpp"

namespace dapac {
namespace {

/// Three attributes have 7 sets and at most 16 lines.
constexpr std::size_t most_listed = 16;
constexpr std::ptrdiff_t most_shown_file_lines = 40;

constexpr std::string_view design_class =
    "The class has the schemes of groups, lone servers and masks, with no `ask`, witness, lock or "
    "`reads: all`.";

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

std::string line_text(const Design& design, const ShareLine& line) {
  const auto servers = joined(named(line.servers, design.names));
  return line.is_lone() ? fmt::format("{} alone, on {}", servers, set_text(design, line.depends_on))
                        : "the group " + servers;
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
    rows.push_back(
        {line_text(design, line), line.cost.str(),
         (weights.size() > 1 ? joined(weights, " + ") + " = " : "") + guarded[at].str()});
  }
  out.table(rows);
}

/// Lines that differ only by an exchange of like attributes have one amount, and share a row.
void describe_cheapest(Terminal& out, const Design& design) {
  const auto& bound = design.bound;
  const auto kinds = classes_of_lines(design.problem, bound.lines);
  std::vector<Cells> rows{heading({"line", "how many like it", "amount of each", "costs"})};
  for (const auto& alike : kinds) {
    const auto& amount = bound.line_sizes[alike[0]];
    const auto& line = bound.lines[alike[0]];
    if (amount != 0) {
      rows.push_back(
          {line_text(design, line), std::to_string(alike.size()), amount.str(), line.cost.str()});
    }
  }
  if (rows.size() > most_listed + 1) {
    const auto others = rows.size() - most_listed;
    rows.resize(most_listed, Cells{});
    rows.push_back({count_text(others, "more kind"), {"--json lists them", Tone::faint}});
  }
  out.section("Cheapest lines: ",
              "the amounts are in messages, and cost " + bound.download().str() + " in all");
  out.table(rows);
}

void describe_formula(Terminal& out, const Design& design) {
  if (!design.formula) {
    if (design.problem.has_equal_sizes()) out.section("Formula: ", "none could be proved");
    return;
  }
  out.section("Formula: ", fmt::format("with K values of each hidden attribute, the bound is {}",
                                       design.formula->rate));
  out.line({fmt::format("  That is proved for every K from {} on.", design.formula->from)});
}

void describe_bound(Terminal& out, const Design& design) {
  out.section("Bound: ", "no scheme of the class has a rate above " + design.bound.rate().str());
  out.paragraph(std::string(design_class) +
                    " A line is one share that they serve. It guards a set of attributes if one "
                    "of its servers is "
                    "in the set, and it depends on the whole set. A safe scheme guards every set "
                    "with a whole "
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
  describe_cheapest(out, design);
  describe_formula(out, design);
}

std::string designed_sizes_text(const DesignProblem& problem) {
  const auto& sizes = problem.sizes;
  return std::ranges::min(sizes) == std::ranges::max(sizes)
             ? std::to_string(sizes[0])
             : fmt::format("{}", fmt::join(sizes, ","));
}

std::vector<const DesignSummary*> first_with_each_formula(std::span<const DesignSummary> designs) {
  std::map<std::pair<std::size_t, std::size_t>, const DesignSummary*> firsts;
  for (const auto& one : designs) {
    if (one.formula) firsts.try_emplace({one.problem.sizes.size(), one.problem.collusion}, &one);
  }
  return transformed(firsts, [](const auto& entry) { return entry.second; });
}

void describe_designs(Terminal& out, std::span<const DesignSummary> designs) {
  const std::array<Cell, 4> outcomes{{{"not built", Tone::faint},
                                      {"too large to build or audit", Tone::warning},
                                      {"reaches it, and passed the audit", Tone::good},
                                      {"FAIL: the audit does not confirm it", Tone::bad}}};
  out.line({{"Bounds: ", Tone::strong}, "no scheme of the class has a higher rate"});
  out.paragraph(std::string(design_class) + " A scheme outside it may be cheaper.", Tone::faint,
                "  ");
  const auto shown = transformed(members(designs.front().problem.public_attributes),
                                 [](ServerId one) { return std::to_string(raw(one) + 1); });
  if (!shown.empty()) out.line({"  The public attributes, by number: " + joined(shown)});
  std::vector<Cells> rows{heading({"N", "K", "T", "bound", "scheme"})};
  for (const auto& [problem, bound, formula, outcome] : designs) {
    rows.push_back({std::to_string(problem.sizes.size()), designed_sizes_text(problem),
                    std::to_string(problem.collusion), bound.str(), outcomes.at(raw(outcome))});
  }
  out.table(rows);
  rows = {heading({"N", "T", "bound", "for every K from"})};
  for (const auto* one : first_with_each_formula(designs)) {
    rows.push_back({std::to_string(one->problem.sizes.size()),
                    std::to_string(one->problem.collusion), one->formula->rate,
                    std::to_string(one->formula->from)});
  }
  if (rows.size() == 1) return;
  out.section("Formulas: ", "proved, with K values of each hidden attribute");
  out.table(rows);
}

void describe_design_scheme(Terminal& out, const Design& design,
                            const std::optional<std::string>& written_to) {
  describe_scheme(out, design, written_to);
  describe_rivals(out, design);
}

}  // namespace dapac
