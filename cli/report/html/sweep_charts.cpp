#include <cmath>

#include "cli/report/html/chart.hpp"
#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_charts = 4;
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

/// A curve for each scheme, in the look that it has in every chart. A value of 0 is left out, since
/// the scale is logarithmic.
std::vector<Curve> curves_of(const std::vector<std::string>& schemes, const Slice& points,
                             Coordinate varied, const auto& measured, const auto& expected) {
  std::vector<Curve> curves;
  for (std::size_t at = 0; at < schemes.size(); ++at) {
    Curve curve{schemes[at], look_of(at), {}, {}, {}};
    for (const auto* point : points) {
      if (point->scheme != schemes[at]) continue;
      const auto x = static_cast<double>(point->*varied);
      if (const double y = measured(*point->measured); y > 0) curve.markers.push_back({x, y});
      if (const double y = expected(*point->measured); y > 0) curve.line.push_back({x, y});
    }
    if (!curve.markers.empty()) curves.push_back(std::move(curve));
  }
  return curves;
}

/// The least and the most of the markers' heights and of those given.
std::pair<double, double> extent_of(const std::vector<Curve>& curves, std::vector<double> heights) {
  for (const auto& curve : curves) {
    for (const auto marker : curve.markers) heights.push_back(marker.y);
  }
  return {std::ranges::min(heights), std::ranges::max(heights)};
}

/// `points` differ only in their scheme and in `varied`.
Markup rate_chart(const std::vector<std::string>& schemes, const Slice& points, Coordinate varied) {
  auto curves = curves_of(
      schemes, points, varied, [](const Measurement& one) { return one.retrieval.rate.real(); },
      [](const Measurement& one) { return one.formulas.value_or(Formulas{}).rate.real(); });
  const auto least_limit = 1 / static_cast<double>(std::max<std::size_t>(points.back()->n, 4));
  const auto [lowest, highest] = extent_of(curves, {least_limit, 0.5});
  const auto limits = transformed(points, [&](const SweepPoint* point) {
    return Point{static_cast<double>(point->*varied), 1 / static_cast<double>(point->n)};
  });
  curves.push_back({"limit 1/N", Look::reference, limits, {}, {}});
  const auto x = whole_axis(points, varied);
  return chart("Rate against " + x.title, x, rate_axis(lowest, highest), curves);
}

Markup cost_chart(const std::vector<std::string>& schemes, const Slice& points, Coordinate varied,
                  const Cost& cost) {
  constexpr int most_ticks = 10;
  const auto bytes = [&](const Measurement& one) { return static_cast<double>(cost.of(one)); };
  const auto curves = curves_of(schemes, points, varied, bytes, bytes);
  const auto [least, most] = extent_of(curves, {curves.empty() ? 1 : curves[0].markers[0].y});
  const auto low = std::ilogb(least);
  const auto high = std::ilogb(most) + 1;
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
  std::string lead =
      "Markers are measured; lines join the formulas' values. " + std::string(limit_note);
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
