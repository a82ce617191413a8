#pragma once

#include <vector>

#include "base/text/markup.hpp"

namespace dapac {

struct Point {
  double x = 0;
  double y = 0;
};

struct Axis {
  struct Tick {
    double at;
    std::string label;
  };

  std::string title;
  double least = 0;
  double most = 1;
  bool logarithmic = false;
  std::vector<Tick> ticks;
  /// In pixels, for an upright axis.
  double height = 208;
};

/// Each look differs from the others in colour, dash and marker.
enum class Look : std::uint8_t { reference, first };

/// The look of the curve with this number. After ten they repeat.
constexpr Look look_of(std::size_t number) { return static_cast<Look>(1 + number % 10); }

struct Curve {
  std::string name;
  Look look = Look::first;
  std::vector<Point> line;
  std::vector<Point> markers;
  /// The outline of a shaded area.
  std::vector<Point> band;
  /// The places in `line`, in rising order, of points that are not joined to the one before.
  std::vector<std::size_t> gaps{};
};

Markup chart(std::string_view label, const Axis& x, const Axis& y,
             const std::vector<Curve>& curves);

}  // namespace dapac
