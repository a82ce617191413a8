#include "cli/report/html/chart.hpp"

#include <array>
#include <cmath>

#include <algorithm>
#include <span>
#include "cli/report/html/page.hpp"

namespace dapac {
namespace {

constexpr double chart_width = 440;

constexpr double plot_left = 72;
constexpr double plot_right = chart_width - 20;
constexpr double plot_top = 12;

double bottom_of(const Axis& y) { return plot_top + y.height; }

struct Pen {
  const char* colour;
  const char* dashes;
  /// A path around the point. They are open, so that markers at one point all show.
  const char* marker;
};

Pen pen_of(Look look) {
  constexpr auto pens =
      std::to_array<Pen>({{"#1c2430", "5 4", ""},
                          {"#0b62a4", "none", "m-4,0a4,4 0 1 0 8,0a4,4 0 1 0-8,0"},
                          {"#c2570c", "7 4", "m-5.5,-5.5h11v11h-11z"},
                          {"#17703c", "2 3", "m0,-6l5.5,10h-11z"},
                          {"#7b3fb5", "9 3 2 3", "m0,-7l7,7l-7,7l-7,-7z"},
                          {"#b3261e", "none", "m-5,-5l10,10m0,-10l-10,10"},
                          {"#0d7c85", "7 4", "m-7,0h14m-7,-7v14"},
                          {"#8a5a00", "2 3", "m0,6l5.5,-10h-11z"},
                          {"#b0307f", "9 3 2 3", "m-7,0a7,7 0 1 0 14,0a7,7 0 1 0-14,0"},
                          {"#4d5a6b", "none", "m-6,-4l12,8v-8l-12,8z"},
                          {"#5f7d00", "7 4", "m-3,-7h6v14h-6z"}});
  return pens.at(static_cast<std::size_t>(look));
}

double position_along(const Axis& axis, double value) {
  const auto scale = [&](double plain) { return axis.logarithmic ? std::log(plain) : plain; };
  return (scale(value) - scale(axis.least)) / (scale(axis.most) - scale(axis.least));
}

Point on_plot(const Axis& x, const Axis& y, Point point) {
  return {std::lerp(plot_left, plot_right, position_along(x, point.x)),
          std::lerp(bottom_of(y), plot_top, position_along(y, point.y))};
}

Markup grid(const Axis& x, const Axis& y) {
  Markup shapes;
  for (const auto& tick : y.ticks) {
    const auto at = on_plot(x, y, {x.least, tick.at}).y;
    shapes += markup(
        "<path d='M{},{}H{}' stroke='#e3e6eb'/><text class='minor' x='{}' y='{}' "
        "text-anchor='end'>{}</text>",
        plot_left, at, plot_right, plot_left - 7, at + 4, tick.label);
  }
  for (const auto& tick : x.ticks) {
    const auto at = on_plot(x, y, {tick.at, y.least}).x;
    shapes += markup(
        "<path d='M{0},{1}v5' stroke='#566170'/><text class='minor' x='{0}' y='{2}' "
        "text-anchor='middle'>{3}</text>",
        at, bottom_of(y), bottom_of(y) + 18, tick.label);
  }
  shapes += markup("<path d='M{},{}V{}H{}' fill='none' stroke='#566170'/>", plot_left, plot_top,
                   bottom_of(y), plot_right);
  shapes += markup("<text x='{}' y='{}' text-anchor='middle'>{}</text>",
                   (plot_left + plot_right) / 2, bottom_of(y) + 38, x.title);
  shapes +=
      markup("<text transform='translate(13,{}) rotate(-90)' text-anchor='middle'>{}</text>\n",
             (plot_top + bottom_of(y)) / 2, y.title);
  return shapes;
}

Markup stroke(const Markup& points, Pen pen) {
  return markup(
      "<polyline points='{}' fill='none' stroke='{}' stroke-width='1.7' stroke-dasharray='{}'/>",
      points, pen.colour, pen.dashes);
}

/// The parts of a curve's line between its gaps. None is empty.
std::vector<std::span<const Point>> pieces_of(const Curve& curve) {
  std::vector<std::span<const Point>> pieces;
  std::size_t first = 0;
  const auto end_at = [&](std::size_t end) {
    if (end > first) pieces.push_back(std::span(curve.line).subspan(first, end - first));
    first = end;
  };
  std::ranges::for_each(curve.gaps, end_at);
  end_at(curve.line.size());
  return pieces;
}

Markup marker(Point at, Pen pen) {
  return markup("<path class='marker' d='M{},{}{}' fill='none' stroke='{}' stroke-width='1.7'/>",
                at.x, at.y, pen.marker, pen.colour);
}

}  // namespace

Markup chart(std::string_view label, const Axis& x, const Axis& y,
             const std::vector<Curve>& curves) {
  const auto listed = [&](std::span<const Point> points) {
    Markup list;
    for (const auto point : points) {
      list += markup("{},{} ", on_plot(x, y, point).x, on_plot(x, y, point).y);
    }
    return list;
  };
  auto shapes = grid(x, y);
  Point key{12, bottom_of(y) + 60};
  for (const auto& curve : curves) {
    const auto pen = pen_of(curve.look);
    const auto name = shortened(curve.name, 40);
    const auto key_width = 52 + 6.8 * static_cast<double>(display_width(name));
    if (key.x + key_width > chart_width) key = {12, key.y + 20};
    if (!curve.band.empty()) {
      shapes +=
          markup("<polygon points='{}' fill='{}' opacity='.16'/>", listed(curve.band), pen.colour);
      shapes += markup("<rect x='{}' y='{}' width='30' height='12' fill='{}' opacity='.16'/>",
                       key.x, key.y - 6, pen.colour);
    }
    for (const auto piece : pieces_of(curve)) {
      const auto first = on_plot(x, y, piece.front());
      shapes += piece.size() > 1 ? stroke(listed(piece), pen)
                                 : markup("<circle cx='{}' cy='{}' r='1.7' fill='{}'/>", first.x,
                                          first.y, pen.colour);
    }
    for (const auto point : curve.markers) shapes += marker(on_plot(x, y, point), pen);
    if (curve.band.empty() || !curve.line.empty()) {
      shapes += stroke(markup("{0},{1} {2},{1}", key.x, key.y, key.x + 30), pen);
    }
    if (!curve.markers.empty()) shapes += marker({key.x + 15, key.y}, pen);
    shapes += markup("<text x='{}' y='{}'>{}</text>\n", key.x + 36, key.y + 4, name);
    key.x += key_width;
  }
  return svg(chart_width, key.y + 12, label, shapes);
}

}  // namespace dapac
