#include <cmath>

#include "report/html/chart.hpp"
#include "report/html/page.hpp"
#include "report/html/pictures.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_charts = 4;
constexpr int curve_steps = 48;
/// One costly scheme leaves the other six little room.
constexpr double axis_height = 400;
constexpr std::string_view limit_note =
    "With one round of queries and no public attributes, no scheme that stops cheaters by "
    "information theory passes the limit. One that rests on AES can.";

using Coordinate = std::size_t SweepPoint::*;
using Slice = std::vector<const SweepPoint*>;

struct Cost {
  const char* title;
  std::uint64_t (*of)(const Measurement&);
};

constexpr auto costs = std::to_array<Cost>({
    {"Download", [](const Measurement& one) { return one.retrieval.download_bytes; }},
    {"Upload", [](const Measurement& one) { return one.retrieval.upload_bytes; }},
    {"Read by the servers", [](const Measurement& one) { return one.retrieval.read_bytes; }},
    {"Common randomness", [](const Measurement& one) { return one.common_randomness_bytes; }},
});

std::vector<std::string> scheme_names_in(std::span<const SweepPoint> points) {
  std::vector<std::string> schemes;
  for (const auto& point : points) {
    if (std::ranges::count(schemes, point.scheme) == 0) schemes.push_back(point.scheme);
  }
  return schemes;
}

/// The measured points, by the coordinate that is not `varied`.
std::map<std::size_t, Slice> slices_of(std::span<const SweepPoint> points, Coordinate varied) {
  std::map<std::size_t, Slice> slices;
  for (const auto& point : points) {
    if (point.measured) slices[varied == &SweepPoint::k ? point.n : point.k].push_back(&point);
  }
  return slices;
}

Axis whole_axis(const Slice& points, Coordinate varied) {
  const auto least = static_cast<double>(points.front()->*varied);
  const auto most = static_cast<double>(points.back()->*varied);
  Axis axis{varied == &SweepPoint::k ? "K, values per attribute" : "N, attributes",
            least - 0.25 - (most - least) / 50,
            most + 0.25 + (most - least) / 50,
            false,
            {}};
  const auto step = static_cast<std::size_t>((most - least) / 10) + 1;
  for (auto tick = static_cast<std::size_t>(least); tick <= static_cast<std::size_t>(most);
       tick += step) {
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

void extend_curve(Curve& curve, const SweepPoint& point, Coordinate varied, int steps) {
  const Point here{static_cast<double>(point.*varied), point.measured->retrieval.rate.real()};
  const auto from = curve.markers.empty() ? here.x : curve.markers.back().x;
  const auto& formulas = point.measured->formulas;
  for (int step = 1; formulas && step <= steps; ++step) {
    const auto x = std::lerp(from, here.x, static_cast<double>(step) / steps);
    const auto coordinate = [&](Coordinate which) {
      return which == varied ? x : static_cast<double>(point.*which);
    };
    curve.line.push_back(
        {x, formulas->rate_curve(coordinate(&SweepPoint::n), coordinate(&SweepPoint::k),
                                 coordinate(&SweepPoint::collusion))});
  }
  curve.markers.push_back(here);
}

Curve limit_curve(const Axis& x, std::optional<double> n) {
  Curve limit{"limit 1/N", Look::reference, {}, {}, {}};
  for (int step = 0; step <= curve_steps; ++step) {
    const auto at = std::lerp(n ? x.least : std::max(x.least, 2.0), x.most,
                              static_cast<double>(step) / curve_steps);
    limit.line.push_back({at, 1 / n.value_or(at)});
  }
  return limit;
}

/// Each scheme has its look in every chart. `points` differ only in their scheme and in `varied`.
Markup rate_chart(const std::vector<std::string>& schemes, const Slice& points, Coordinate varied) {
  std::vector<Curve> curves;
  double lowest = 1 / static_cast<double>(std::max<std::size_t>(points.back()->n, 4));
  double highest = 0.5;
  for (std::size_t at = 0; at < schemes.size(); ++at) {
    Curve curve{schemes[at], look_of(at), {}, {}, {}};
    for (const auto* point : points) {
      if (point->scheme != schemes[at] || point->measured->retrieval.rate == Fraction()) continue;
      extend_curve(curve, *point, varied, points.size() > curve_steps ? 1 : curve_steps);
      lowest = std::min(lowest, curve.markers.back().y);
      highest = std::max(highest, curve.markers.back().y);
    }
    if (!curve.markers.empty()) curves.push_back(std::move(curve));
  }
  const auto x = whole_axis(points, varied);
  curves.push_back(limit_curve(x, varied == &SweepPoint::k
                                      ? std::optional(static_cast<double>(points.front()->n))
                                      : std::nullopt));
  return chart("Rate against " + x.title, x, rate_axis(lowest, highest), curves);
}

Markup cost_chart(const std::vector<std::string>& schemes, const Slice& points, Coordinate varied,
                  const Cost& cost) {
  constexpr int most_ticks = 10;
  std::vector<Curve> curves;
  Bounds seen{UINT64_MAX, 1};
  for (std::size_t at = 0; at < schemes.size(); ++at) {
    Curve curve{schemes[at], look_of(at), {}, {}, {}};
    for (const auto* point : points) {
      const auto bytes = cost.of(*point->measured);
      if (point->scheme != schemes[at] || bytes == 0) continue;
      curve.markers.push_back({static_cast<double>(point->*varied), static_cast<double>(bytes)});
      seen = {std::min(seen.least, bytes), std::max(seen.most, bytes)};
    }
    curve.line = curve.markers;
    if (!curve.markers.empty()) curves.push_back(std::move(curve));
  }
  const auto low = std::ilogb(static_cast<double>(std::min(seen.least, seen.most)));
  const auto high = std::ilogb(static_cast<double>(seen.most)) + 1;
  Axis y{"", std::exp2(low) / 1.3, std::exp2(high), true, {}, axis_height};
  for (auto power = low; power <= high; power += (high - low) / most_ticks + 1) {
    y.ticks.push_back({std::exp2(power), size_text(std::uint64_t{1} << power)});
  }
  return chart(cost.title, whole_axis(points, varied), y, curves);
}

struct Bar {
  double value;
  std::string label;
};

/// For points that differ only in their scheme.
Markup bars(std::string_view title, std::span<const SweepPoint> points,
            const std::function<Bar(const Measurement&)>& bar_of, std::optional<double> limit) {
  constexpr double left = 120;
  constexpr double length = 240;
  auto highest = limit.value_or(1);
  for (const auto& point : points) {
    if (point.measured) highest = std::max(highest, bar_of(*point.measured).value);
  }
  Markup shapes;
  double y = limit ? 28 : 6;
  for (const auto& point : points) {
    if (!point.measured) continue;
    const auto [value, label] = bar_of(*point.measured);
    const auto width = length * value / highest;
    shapes += markup(
        "<text x='{}' y='{}' text-anchor='end'>{}</text><rect class='bar' x='{}' y='{}' width='{}' "
        "height='18' fill='#0b62a4'/><text class='halo' x='{}' y='{}'>{}</text>\n",
        left - 8, y + 13, shortened(point.scheme, 16), left, y, width, left + width + 6, y + 13,
        label);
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

/// A chart for each of a few values of the other coordinate, spread over its range.
Markup rate_section(std::span<const SweepPoint> points, Coordinate varied) {
  const bool against_k = varied == &SweepPoint::k;
  const auto slices = slices_of(points, varied);
  Markup figures;
  const auto count = std::min(slices.size(), most_charts);
  for (std::size_t at = 0; at < count; ++at) {
    const auto skipped = count == 1 ? 0 : at * (slices.size() - 1) / (count - 1);
    const auto& [fixed, slice] = *std::next(slices.begin(), static_cast<std::ptrdiff_t>(skipped));
    figures += figure(fmt::format("{} = {}", against_k ? "N" : "K", fixed),
                      rate_chart(scheme_names_in(points), slice, varied));
  }
  std::string lead = "Markers are measured; lines are the formulas. " + std::string(limit_note);
  if (count < slices.size()) {
    lead += fmt::format(" A sample: {} of {} values of {}.", count, slices.size(),
                        against_k ? "N" : "K");
  }
  return section(against_k ? "against-k" : "against-n",
                 against_k ? "Rate against K" : "Rate against N", lead, gallery(figures));
}

/// The whole price, for the largest system and those that differ from it in `varied` alone.
Markup cost_section(std::span<const SweepPoint> points, Coordinate varied) {
  const auto slices = slices_of(points, varied);
  if (slices.empty()) return {};
  const auto& [fixed, slice] = *slices.rbegin();
  Markup figures;
  for (const auto& cost : costs) {
    figures += figure(cost.title, cost_chart(scheme_names_in(points), slice, varied, cost));
  }
  return section("costs", "The whole price",
                 fmt::format("What one retrieval costs at {} = {}.",
                             varied == &SweepPoint::k ? "N" : "K", fixed),
                 gallery(figures));
}

}  // namespace

Markup sweep_charts(std::span<const SweepPoint> points) {
  const auto& first = points.front();
  Markup body;
  if (first.sizes == points.back().sizes) {
    const auto rate = [](const Measurement& measured) {
      return Bar{measured.retrieval.rate.real(), measured.retrieval.rate.text()};
    };
    body = section("rates", "Rates", limit_note,
                   figure({}, bars("The rate of each scheme", points, rate,
                                   1 / static_cast<double>(first.n))));
    Markup figures;
    for (const auto& cost : costs) {
      const auto bytes = [&](const Measurement& measured) {
        return Bar{static_cast<double>(cost.of(measured)), size_text(cost.of(measured))};
      };
      figures += figure(cost.title, bars(cost.title, points, bytes, std::nullopt));
    }
    return body +=
           section("costs", "The whole price", "What one retrieval costs.", gallery(figures));
  }
  if (first.k != points.back().k) body += rate_section(points, &SweepPoint::k);
  if (first.n != points.back().n) body += rate_section(points, &SweepPoint::n);
  return body += cost_section(points, first.k != points.back().k ? &SweepPoint::k : &SweepPoint::n);
}

}  // namespace dapac
