#include <fmt/format.h>

#include "cli/report/latex/documents.hpp"
#include "cli/report/latex/markup.hpp"
#include "cli/report/text/sweep_series.hpp"
#include "cli/report/text/sweep_text.hpp"

namespace dapac {
namespace {

std::string fraction_cell(Fraction fraction) { return "$" + fraction.text() + "$"; }

/// To two places, and never with an exponent, which LaTeX would set as a sum.
std::string decimal_cell(double number) {
  auto text = fmt::format("{:.2f}", number);
  while (text.back() == '0') text.pop_back();
  if (text.back() == '.') text.pop_back();
  return "$" + text + "$";
}

/// The rate, with a mark for each thing that keeps the scheme from being recommended.
std::string rate_cell(const SweepPoint& point) {
  if (!point.calculated) return "--";
  std::string marks;
  if (point.leaks()) marks += R"(\ast)";
  if (point.withstands_too_few()) marks += R"(\dagger)";
  if (!point.skipped.empty()) marks += R"(\circ)";
  if (point.measured && !point.measured->mismatches.empty()) marks += "?";
  return fmt::format("${}{}$", point.rate().text(), marks.empty() ? "" : "^{" + marks + "}");
}

/// How the figures were found, what the marks mean, and what each scheme needs.
std::string latex_caption(std::span<const SweepPoint> points) {
  std::string text =
      is_calculated_only(points) ? " The figures are calculated." : " The rates are measured.";
  const auto explain = [&](std::string_view sentence, const auto& holds) {
    if (std::ranges::any_of(
            points, [&](const SweepPoint& point) { return point.calculated && holds(point); })) {
      text += sentence;
    }
  };
  explain(R"( $^\ast$A cheater can steal.)", [](const SweepPoint& one) { return one.leaks(); });
  explain(R"( $^\dagger$It withstands too few colluding servers.)",
          [](const SweepPoint& one) { return one.withstands_too_few(); });
  explain(R"( $^\circ$Calculated, and not run.)",
          [](const SweepPoint& one) { return !one.skipped.empty(); });
  explain(" $^?$The run differed from a formula.",
          [](const SweepPoint& one) { return one.measured && !one.measured->mismatches.empty(); });
  std::map<Conditions, std::vector<std::string>> by_conditions;
  for (const auto& point : points) {
    if (!point.calculated || point.calculated->conditions == Conditions{}) continue;
    auto& names = by_conditions[point.calculated->conditions];
    if (!index_of(names, point.scheme)) names.push_back(point.scheme);
  }
  for (const auto& [conditions, names] : by_conditions) {
    text +=
        " Only " + latex_text(fmt::format("{}: {}.", conditions_text(conditions), listed(names)));
  }
  return text;
}

/// For one comparison: a row for each scheme, with all its costs.
std::string cost_table(const std::string& label, std::span<const SweepPoint> points) {
  std::vector<LatexRow> rows;
  for (const auto& point : points) {
    if (!point.calculated) continue;
    const auto& calculated = *point.calculated;
    rows.push_back(
        {latex_text(point.scheme), fmt::format("${}$", calculated.withstands), rate_cell(point),
         fmt::format("${}$", calculated.upload_bits),
         decimal_cell(calculated.read_bytes_mean / static_cast<double>(calculated.message_bytes)),
         fraction_cell(calculated.formulas.common_randomness)});
  }
  const auto& first = points.front();
  return latex_table(
      label,
      fmt::format("One retrieval of a message of length $L$, with $N={}$, $K={}$ and $T={}$.{}{}",
                  first.n, sizes_text(first), first.asked_collusion, latex_caption(points),
                  is_calculated_only(points) ? "" : " The other costs are calculated."),
      "lrrrrr", {{"Scheme", "$T$", "Rate", "Upload (bits)", "Mean read${}/L$", "Randomness${}/L$"}},
      rows);
}

/// For one T: a row for each system, and a column for each scheme.
std::string rate_table(const std::string& label,
                       std::span<const std::span<const SweepPoint>> comparisons,
                       const std::vector<std::string>& schemes) {
  std::vector<LatexRow> rows;
  std::vector<SweepPoint> shown;
  std::vector<std::vector<const SweepPoint*>> columns(schemes.size());
  for (const auto comparison : comparisons) {
    auto& row = rows.emplace_back(
        LatexRow{fmt::format("${}$", comparison[0].n), "$" + sizes_text(comparison[0]) + "$"});
    for (const auto& point : comparison) {
      if (point.calculated) columns[row.size() - 2].push_back(&point);
      row.push_back(rate_cell(point));
      shown.push_back(point);
    }
    // An interrupted sweep may end inside a row.
    row.resize(2 + schemes.size(), "--");
  }
  std::vector<LatexRow> head{{"", ""}, {"$N$", "$K$"}};
  for (std::size_t at = 0; at < schemes.size(); ++at) {
    head[0].push_back(latex_text(schemes[at]));
    head[1].push_back(columns[at].empty()
                          ? ""
                          : "$" + label_of(columns[at]).substr(schemes[at].size() + 2) + "$");
  }
  return latex_table(label,
                     fmt::format("The rate with $N$ attributes of $K$ values, for $T={}$.{}",
                                 shown.front().asked_collusion, latex_caption(shown)),
                     std::string(2 + schemes.size(), 'r'), head, rows);
}

/// A figure that is wider than the line, with its labels and legend, is scaled down to it.
std::string latex_figure(const std::string& label, const std::string& options,
                         const std::string& plots, const std::string& caption) {
  return fmt::format(R"(
\begin{{figure}}[tbp]
  \centering
  \resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
  \begin{{tikzpicture}}
    \begin{{axis}}[{}]
{}    \end{{axis}}
  \end{{tikzpicture}}}}
  \caption{{{}}}
  \label{{fig:{}}}
\end{{figure}}
)",
                     options, plots, caption, label);
}

std::string legend_entry(const SchemeSeries& series) {
  return latex_text(series.label) + (series.points.back()->leaks() ? R"($^\ast$)" : "");
}

std::string curve_figure(const std::string& label, const Slice& slice, Coordinate varied) {
  constexpr auto styles = std::to_array<const char*>(
      {"blue, mark=o", "orange, mark=square", "green!50!black, mark=triangle",
       "violet, mark=diamond", "red, mark=x", "teal, mark=+", "brown, mark=pentagon",
       "magenta, mark=asterisk", "black, mark=otimes", "gray, mark=*"});
  std::string plots;
  std::vector<SweepPoint> shown;
  std::set<std::size_t> ticks;
  for (const auto& series : slice.series) {
    const auto coordinates = transformed(series.points, [&](const SweepPoint* point) {
      shown.push_back(*point);
      ticks.insert(point->*varied);
      return fmt::format("({},{:.6e})", point->*varied, point->rate().real());
    });
    plots += fmt::format("      \\addplot[{}] coordinates {{{}}};\n      \\addlegendentry{{{}}}\n",
                         styles.at(series.number % styles.size()), joined(coordinates, " "),
                         legend_entry(series));
  }
  const auto* name = varied == &SweepPoint::k ? "K" : "N";
  return latex_figure(
      label,
      fmt::format("ymode=log, xlabel=${}$, ylabel=Rate, xtick distance={}, width=0.65\\linewidth,\n"
                  "      legend pos=outer north east, legend cell align=left, legend "
                  "style={{font=\\footnotesize}}",
                  name, ticks.size() / 10 + 1),
      plots,
      fmt::format("The rate against ${}$, at ${}$.{}", name, slice.title(varied),
                  latex_caption(shown)));
}

/// For one comparison.
std::string bar_figure(const std::string& label, std::span<const SweepPoint> points) {
  std::vector<std::string> bars;
  std::vector<std::string> labels;
  for (const auto& point : points) {
    if (!point.calculated) continue;
    bars.push_back(fmt::format("({:.6e},{})", point.rate().real(), bars.size()));
    labels.push_back("{" + legend_entry({0, label_of({&point}), {&point}}) + "}");
  }
  if (bars.empty()) return "";
  return latex_figure(label,
                      fmt::format("xbar, xmin=0, xlabel=Rate, y dir=reverse, y=0.6cm, ymin=-0.7, "
                                  "ymax={}.7, width=0.7\\linewidth,\n"
                                  "      ytick=data, yticklabels={{{}}}",
                                  bars.size() - 1, joined(labels)),
                      fmt::format("      \\addplot coordinates {{{}}};\n", joined(bars, " ")),
                      fmt::format("The rate of each scheme.{}", latex_caption(points)));
}

std::string label_for(const std::string& name, std::size_t collusion) {
  return fmt::format("{}-T{}", name, collusion);
}

}  // namespace

std::string sweep_latex(std::span<const SweepPoint> points, const std::string& name) {
  auto text = table_preamble("sweep") + R"(%   \usepackage{pgfplots}
%   \pgfplotsset{compat=1.16}
)";
  const auto comparisons = comparisons_in(points);
  if (points.front().sizes == points.back().sizes) {
    for (const auto comparison : comparisons) {
      const bool has_figures = std::ranges::any_of(
          comparison, [](const SweepPoint& one) { return one.calculated.has_value(); });
      const auto label = label_for(name, comparison[0].asked_collusion);
      if (has_figures) text += cost_table(label, comparison) + bar_figure(label, comparison);
    }
    return text;
  }
  std::map<std::size_t, std::vector<std::span<const SweepPoint>>> by_collusion;
  for (const auto comparison : comparisons) {
    by_collusion[comparison[0].asked_collusion].push_back(comparison);
  }
  const auto schemes = scheme_names_in(points);
  const auto varied = varies(points, &SweepPoint::k) ? &SweepPoint::k : &SweepPoint::n;
  const auto slices = slices_of(points, varied);
  std::size_t tables = 0;
  for (const auto& [collusion, systems] : by_collusion) {
    const auto label = label_for(name, collusion);
    // Unlike those of `latex_tables`, each part has a head and a caption of its own.
    std::size_t part = 0;
    for (std::span rest(systems); !rest.empty();) {
      const auto count = std::min(rest.size(), most_rows_in_a_table);
      text += rate_table(++part == 1 ? label : fmt::format("{}-{}", label, part), rest.first(count),
                         schemes);
      if (++tables % tables_between_page_breaks == 0) text += "\\clearpage\n";
      rest = rest.subspan(count);
    }
    const Slice* largest = nullptr;
    for (const auto& slice : slices) {
      if (slice.asked_collusion == collusion && !slice.series.empty()) largest = &slice;
    }
    if (largest != nullptr) text += curve_figure(label, *largest, varied);
  }
  return text;
}

}  // namespace dapac
