#include <cmath>

#include "cli/report/html/chart.hpp"
#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"
#include "cli/report/text/sweep_series.hpp"
#include "cli/report/text/sweep_text.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_charts = 30;
/// One costly scheme leaves the others little room.
constexpr double axis_height = 400;
constexpr std::string_view limit_note =
    "With one round of queries and no public attributes, no scheme that stops cheaters by "
    "information theory passes the limit. One that rests on AES can.";

/// A figure of a calculated point.
struct Cost {
  const char* title;
  double (*of)(const SweepPoint&);
};

constexpr auto costs = std::to_array<Cost>({
    {"Download", [](const SweepPoint& one) { return one.download_bytes(); }},
    {"Upload, without framing",
     [](const SweepPoint& one) { return static_cast<double>(one.calculated->upload_bits) / 8; }},
    {"Read by the servers, on average",
     [](const SweepPoint& one) { return one.calculated->read_bytes_mean; }},
    {"Common randomness",
     [](const SweepPoint& one) { return one.calculated->common_randomness_bytes(); }},
});

Axis whole_axis(const Slice& slice, Coordinate varied) {
  CountRange range{UINT64_MAX, 0};
  for (const auto& series : slice.series) {
    range = {std::min(range.least, series.points.front()->*varied),
             std::max(range.most, series.points.back()->*varied)};
  }
  const auto margin = 0.25 + static_cast<double>(range.most - range.least) / 50;
  Axis axis{varied == &SweepPoint::k ? "K, values per attribute" : "N, attributes",
            static_cast<double>(range.least) - margin,
            static_cast<double>(range.most) + margin,
            false,
            {}};
  for (auto tick = range.least; tick <= range.most; tick += (range.most - range.least) / 10 + 1) {
    axis.ticks.push_back({static_cast<double>(tick), std::to_string(tick)});
  }
  return axis;
}

Axis rate_axis(double lowest, double highest) {
  Axis axis{"rate (log scale)", lowest / 1.5, highest * 1.1, true, {}, axis_height};
  const std::uint64_t factor = lowest < 1.0 / 10'000 ? 10 : 2;
  for (auto inverse = factor; 1 / static_cast<double>(inverse) >= axis.least; inverse *= factor) {
    axis.ticks.push_back({1 / static_cast<double>(inverse),
                          inverse > 10'000 ? fmt::format("1e-{:.0f}", std::log10(inverse))
                                           : fmt::format("1/{}", inverse)});
  }
  return axis;
}

/// A curve for each scheme, in the look that it has in every chart. A point that was skipped is on
/// the line, and has no marker. A value of 0 is left out, since the scale is logarithmic.
std::vector<Curve> curves_of(const Slice& slice, Coordinate varied, const auto& found,
                             const auto& expected) {
  std::vector<Curve> curves;
  for (const auto& [number, label, points] : slice.series) {
    Curve curve{label, look_of(number), {}, {}, {}};
    for (const auto* point : points) {
      const auto x = static_cast<double>(point->*varied);
      if (const double y = found(*point); y > 0 && point->skipped.empty()) {
        curve.markers.push_back({x, y});
      }
      if (const double y = expected(*point); y > 0) curve.line.push_back({x, y});
    }
    if (!curve.line.empty()) curves.push_back(std::move(curve));
  }
  return curves;
}

/// The least and the most of the curves' heights and of those given.
std::pair<double, double> extent_of(const std::vector<Curve>& curves, std::vector<double> heights) {
  for (const auto& curve : curves) {
    for (const auto point : curve.line) heights.push_back(point.y);
    for (const auto marker : curve.markers) heights.push_back(marker.y);
  }
  return {std::ranges::min(heights), std::ranges::max(heights)};
}

Markup rate_chart(const Slice& slice, Coordinate varied) {
  auto curves = curves_of(
      slice, varied, [](const SweepPoint& one) { return one.rate().real(); },
      [](const SweepPoint& one) { return one.calculated->formulas.rate.real(); });
  const auto x = whole_axis(slice, varied);
  std::vector<Point> limits;
  for (auto at = x.ticks.front().at; at < x.most; ++at) {
    limits.push_back({at, 1 / (varied == &SweepPoint::n ? at : static_cast<double>(slice.fixed))});
  }
  curves.push_back({"limit 1/N", Look::reference, limits, {}, {}});
  const auto [lowest, highest] = extent_of(curves, {0.25, 0.5});
  return chart("Rate against " + x.title, x, rate_axis(lowest, highest), curves);
}

Markup cost_chart(const Slice& slice, Coordinate varied, const Cost& cost) {
  constexpr int most_ticks = 10;
  const auto curves = curves_of(slice, varied, cost.of, cost.of);
  const auto [least, most] = extent_of(curves, {curves.empty() ? 1 : curves[0].line[0].y});
  const auto low = std::ilogb(least);
  const auto high = std::ilogb(most) + 1;
  Axis y{"", std::exp2(low) / 1.3, std::exp2(high), true, {}, axis_height};
  for (auto power = std::max(low, 0); power <= high; power += (high - low) / most_ticks + 1) {
    y.ticks.push_back({std::exp2(power), amount_text(std::exp2(power))});
  }
  return chart(cost.title, whole_axis(slice, varied), y, curves);
}

struct Bar {
  double value;
  std::string label;
};

/// For points that differ only in their scheme.
Markup bars(std::string_view title, std::span<const SweepPoint> points,
            const std::function<Bar(const SweepPoint&)>& bar_of, std::optional<double> limit) {
  constexpr double left = 170;
  constexpr double length = 190;
  auto highest = limit.value_or(1);
  for (const auto& point : points) {
    if (point.calculated) highest = std::max(highest, bar_of(point).value);
  }
  Markup shapes;
  double y = limit ? 28 : 6;
  for (const auto& point : points) {
    if (!point.calculated) continue;
    const auto [value, label] = bar_of(point);
    const auto width = length * value / highest;
    shapes += markup(
        "<text x='{}' y='{}' text-anchor='end'>{}</text><rect class='bar' x='{}' y='{}' width='{}' "
        "height='18' fill='#0b62a4'/><text class='halo' x='{}' y='{}'>{}</text>\n",
        left - 8, y + 13,
        shortened(point.scheme, 15) + label_of({&point}).substr(point.scheme.size()), left, y,
        width, left + width + 6, y + 13, label + (point.skipped.empty() ? "" : ", not run"));
    y += 26;
  }
  if (limit) {
    shapes = markup(
        "<path d='M{0},20V{1}' stroke='#1c2430' stroke-dasharray='5 4'/><text class='minor' "
        "x='{0}' "
        "y='14' text-anchor='middle'>limit 1/N</text>{2}",
        left + length * *limit / highest, y, shapes);
  }
  return svg(left + length + 80, y + 6, title, shapes);
}

/// A chart for each T and each value of the other coordinate. It names any that it leaves out.
Markup rate_section(std::span<const SweepPoint> points, Coordinate varied) {
  const bool against_k = varied == &SweepPoint::k;
  Markup figures;
  std::size_t drawn = 0;
  std::vector<std::string> left_out;
  for (const auto& slice : slices_of(points, varied)) {
    if (slice.series.empty() || drawn == most_charts) {
      left_out.push_back(slice.title(varied));
      continue;
    }
    ++drawn;
    figures += figure(slice.title(varied), rate_chart(slice, varied));
  }
  auto lead = fmt::format("{} {}",
                          is_calculated_only(points)
                              ? "Every point is calculated."
                              : "Markers are measured; lines join the formulas' values.",
                          limit_note);
  if (left_out.size() > most_charts) {
    left_out[most_charts] = count_text(left_out.size() - most_charts, "later one");
    left_out.resize(most_charts + 1);
  }
  if (!left_out.empty()) {
    lead += fmt::format(
        " These have no point, or come after the first {} charts, and are not drawn: {}.",
        most_charts, joined(left_out, "; "));
  }
  return section(against_k ? "against-k" : "against-n",
                 against_k ? "Rate against K" : "Rate against N", lead, gallery(figures));
}

/// The whole price, for the largest system and those that differ from it in `varied` alone.
Markup cost_section(std::span<const SweepPoint> points, Coordinate varied) {
  auto slices = slices_of(points, varied);
  std::erase_if(slices, [](const Slice& slice) { return slice.series.empty(); });
  if (slices.empty()) return {};
  Markup figures;
  for (const auto& cost : costs) {
    figures += figure(cost.title, cost_chart(slices.back(), varied, cost));
  }
  return section("costs", "The whole price",
                 fmt::format("What one retrieval costs at {}.", slices.back().title(varied)),
                 gallery(figures));
}

Markup bar_sections(std::span<const SweepPoint> points) {
  Markup rates;
  Markup prices;
  const auto comparisons = comparisons_in(points);
  for (const auto comparison : comparisons) {
    const auto at =
        comparisons.size() > 1 ? fmt::format("T = {}", comparison[0].asked_collusion) : "";
    const auto rate = [](const SweepPoint& one) {
      return Bar{one.rate().real(), one.rate().text()};
    };
    rates += figure(at, bars("The rate of each scheme", comparison, rate,
                             1 / static_cast<double>(points[0].n)));
    for (const auto& cost : costs) {
      const auto bytes = [&](const SweepPoint& one) {
        return Bar{cost.of(one), amount_text(cost.of(one))};
      };
      prices += figure(cost.title + (at.empty() ? "" : ", " + at),
                       bars(cost.title, comparison, bytes, std::nullopt));
    }
  }
  return section("rates", "Rates", limit_note, gallery(rates)) +=
         section("costs", "The whole price", "What one retrieval costs.", gallery(prices));
}

}  // namespace

Markup sweep_charts(std::span<const SweepPoint> points) {
  const bool k_varies = varies(points, &SweepPoint::k);
  const bool n_varies = varies(points, &SweepPoint::n);
  if (!k_varies && !n_varies) return bar_sections(points);
  Markup body;
  if (k_varies) body += rate_section(points, &SweepPoint::k);
  if (n_varies) body += rate_section(points, &SweepPoint::n);
  return body += cost_section(points, k_varies ? &SweepPoint::k : &SweepPoint::n);
}

}  // namespace dapac
