#include <cmath>

#include "report/html/chart.hpp"
#include "report/html/html.hpp"
#include "report/html/page.hpp"
#include "report/text/phrases.hpp"
#include "report/text/sweep_text.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_charts = 4;
constexpr std::size_t most_table_rows = 1000;
constexpr int curve_steps = 48;
constexpr std::string_view limit_note =
    "Without public attributes, no scheme that stops cheaters passes the limit.";

using Coordinate = std::size_t SweepPoint::*;

Axis whole_axis(std::string title, double least, double most) {
  Axis axis{std::move(title),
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
  Axis axis{"rate (log scale)", lowest / 1.5, highest, true, {}};
  const std::uint64_t factor = lowest < 1.0 / 200 ? 10 : 2;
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
Markup rate_chart(const std::vector<std::string>& schemes,
                  const std::vector<const SweepPoint*>& points, Coordinate varied,
                  const std::string& title) {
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
  const auto x = whole_axis(title, static_cast<double>(points.front()->*varied),
                            static_cast<double>(points.back()->*varied));
  curves.push_back(limit_curve(x, varied == &SweepPoint::k
                                      ? std::optional(static_cast<double>(points.front()->n))
                                      : std::nullopt));
  return chart("Rate against " + title, x, rate_axis(lowest, highest), curves);
}

/// For points that differ only in their scheme.
Markup rate_bars(std::span<const SweepPoint> points) {
  constexpr double left = 120;
  constexpr double length = 260;
  const auto limit = 1 / static_cast<double>(points.front().n);
  auto highest = limit;
  for (const auto& point : points) {
    if (point.measured) highest = std::max(highest, point.measured->retrieval.rate.real());
  }
  Markup shapes;
  double y = 28;
  for (const auto& point : points) {
    if (!point.measured) continue;
    const auto rate = point.measured->retrieval.rate;
    const auto width = length * rate.real() / highest;
    shapes += markup(
        "<text x='{}' y='{}' text-anchor='end'>{}</text><rect class='bar' x='{}' y='{}' width='{}' "
        "height='18' fill='#0b62a4'/>"
        "<text class='halo' x='{}' y='{}'>{}</text>\n",
        left - 8, y + 13, shortened(point.scheme, 16), left, y, width, left + width + 6, y + 13,
        rate.text());
    y += 26;
  }
  const auto line = markup(
      "<path d='M{0},20V{1}' stroke='#1c2430' stroke-dasharray='5 4'/><text class='minor' x='{0}' "
      "y='14' text-anchor='middle'>limit 1/N</text>",
      left + length * limit / highest, y);
  return svg(left + length + 60, y + 6, "The rate of each scheme", markup("{}{}", line, shapes));
}

/// A chart for each of a few values of the other coordinate, spread over its range.
Markup rate_section(std::span<const SweepPoint> points, Coordinate varied) {
  const bool against_k = varied == &SweepPoint::k;
  std::map<std::size_t, std::vector<const SweepPoint*>> slices;
  std::vector<std::string> schemes;
  for (const auto& point : points) {
    if (std::ranges::count(schemes, point.scheme) == 0) schemes.push_back(point.scheme);
    if (point.measured) slices[against_k ? point.n : point.k].push_back(&point);
  }
  Markup figures;
  const auto count = std::min(slices.size(), most_charts);
  for (std::size_t at = 0; at < count; ++at) {
    const auto skipped = count == 1 ? 0 : at * (slices.size() - 1) / (count - 1);
    const auto& [fixed, slice] = *std::next(slices.begin(), static_cast<std::ptrdiff_t>(skipped));
    figures += figure(fmt::format("{} = {}", against_k ? "N" : "K", fixed),
                      rate_chart(schemes, slice, varied,
                                 against_k ? "K, values per attribute" : "N, attributes"));
  }
  std::string lead = "Markers are measured; lines are the formulas. " + std::string(limit_note);
  if (count < slices.size()) {
    lead += fmt::format(" A sample: {} of {} values of {}.", count, slices.size(),
                        against_k ? "N" : "K");
  }
  return section(against_k ? "against-k" : "against-n",
                 against_k ? "Rate against K" : "Rate against N", lead, gallery(figures));
}

std::vector<Finding> sweep_cards(std::span<const SweepPoint> points, bool all_match) {
  std::size_t measured = 0;
  std::set<std::string> leaking;
  for (const auto& point : points) {
    if (!point.measured) continue;
    ++measured;
    if (point.measured->cheater_leak != Fraction()) leaking.insert(point.scheme);
  }
  std::vector<Finding> cards{
      {"Correctness", Tone::good, "Held",
       fmt::format("At {}, the user got its message and each cost equals its formula.",
                   count_text(measured, "point"))},
      {"Secrecy", Tone::good, "Held", "No cheater gets any part of a foreign message."},
      {"Privacy", Tone::faint, "Not tested",
       "A sweep measures costs. “dapac audit” gives the exact figure."}};
  if (!all_match) {
    cards[0] = {"Correctness", Tone::bad, "Mismatch",
                "A retrieval failed, or a cost differs from its formula."};
  }
  if (!leaking.empty()) {
    cards[1] = {"Secrecy", Tone::bad, "Cheaters can steal",
                fmt::format("Under {}, a user can learn of foreign messages.",
                            joined({leaking.begin(), leaking.end()}))};
  }
  for (std::size_t at = 0; measured == 0 && at < 2; ++at) {
    cards[at] = {cards[at].guarantee, Tone::faint, "Not tested", "Every point was skipped."};
  }
  return cards;
}

}  // namespace

std::string sweep_page(std::span<const SweepPoint> points) {
  const auto failures = sweep_failures(points);
  const auto listed = points.first(std::min(points.size(), most_table_rows));
  const auto& first = points.front();
  Markup body;
  if (first.sizes == points.back().sizes) {
    body = section("rates", "Rates", limit_note, figure({}, rate_bars(points)));
  }
  if (first.k != points.back().k) body += rate_section(points, &SweepPoint::k);
  if (first.n != points.back().n) body += rate_section(points, &SweepPoint::n);
  body += section("points", "Every cost", sweep_key,
                  figure({}, table(sweep_rows(listed)),
                         listed.size() < points.size()
                             ? fmt::format("A sample: the first {} of {}.", listed.size(),
                                           count_text(points.size(), "point"))
                             : ""));
  std::set<std::string> schemes;
  for (const auto& point : points) schemes.insert(scheme_text(point.scheme, point.collusion));
  return page({"The cost of each scheme",
               first.k > 0 ? "One real retrieval at each point, for N attributes of K values each."
                           : "One real retrieval under each scheme, on attributes of " +
                                 sizes_text(first) + " values.",
               "Schemes: " + joined({schemes.begin(), schemes.end()}) + ".",
               sweep_cards(points, failures.empty()),
               failures,
               {}},
              body);
}

}  // namespace dapac
