#include "cli/report/html/chart.hpp"

#include <set>

#include "tests/support/catch.hpp"
#include "tests/support/text.hpp"

namespace dapac {
namespace {

// The plot runs from 72 to 420 pixels across, and from 220 up to 12.
Axis axis_between(double least, double most) {
  Axis axis;
  axis.least = least;
  axis.most = most;
  return axis;
}

Curve curve_through(std::vector<Point> line, std::string name = "curve") {
  Curve curve;
  curve.name = std::move(name);
  curve.line = std::move(line);
  return curve;
}

TEST_CASE("A chart puts points in proportion, with larger values higher", "[cli]") {
  const auto drawn = chart("", axis_between(2, 6), axis_between(0, 1),
                           {curve_through({{2, 0}, {4, 0.25}, {6, 1}})});
  CHECK(occurrences(drawn.source, "<polyline points='72.0,220.0 246.0,168.0 420.0,12.0 '") == 1);
}

TEST_CASE("A logarithmic axis gives each factor the same room", "[cli]") {
  auto y = axis_between(1, 100);
  y.logarithmic = true;
  y.ticks = {{10, "ten"}};
  const auto drawn =
      chart("", axis_between(0, 1), y, {curve_through({{0, 1}, {0.5, 10}, {1, 100}})});
  CHECK(occurrences(drawn.source, "<polyline points='72.0,220.0 246.0,116.0 420.0,12.0 '") == 1);
  CHECK(occurrences(drawn.source, "y='120.0' text-anchor='end'>ten</text>") == 1);
}

TEST_CASE("A chart escapes its label, titles, ticks and names", "[cli]") {
  auto axis = axis_between(0, 1);
  axis.title = "<x>title";
  axis.ticks = {{0, "<x>tick"}};
  const auto drawn = chart("it's", axis, axis, {curve_through({}, "<x>name")}).source;
  CHECK(occurrences(drawn, "aria-label='it&#39;s'") == 1);
  CHECK(occurrences(drawn, "&#60;x&#62;title") == 2);
  CHECK(occurrences(drawn, "&#60;x&#62;tick") == 2);
  CHECK(occurrences(drawn, "&#60;x&#62;name") == 1);
}

TEST_CASE("A curve's markers and band are drawn in the plot and in the key", "[cli]") {
  auto curve = curve_through({});
  curve.markers = {{0, 1}};
  curve.band = {{0, 0}, {1, 0}, {1, 1}};
  const auto drawn = chart("", axis_between(0, 1), axis_between(0, 1), {curve}).source;
  CHECK(occurrences(drawn, "class='marker' d='M72.0,12.0m") == 1);
  CHECK(occurrences(drawn, "class='marker'") == 2);
  CHECK(occurrences(drawn, "<polygon points='72.0,220.0 420.0,220.0 420.0,12.0 '") == 1);
  CHECK(occurrences(drawn, "opacity='.16'") == 2);
}

TEST_CASE("A key that is too wide takes another line, and the chart grows", "[cli]") {
  const auto axis = axis_between(0, 1);
  const auto brief = curve_through({});
  const auto wordy = curve_through({}, std::string(30, 'w'));
  CHECK(occurrences(chart("", axis, axis, {brief, brief}).source, "viewBox='0 0 440.0 292.0'") ==
        1);
  CHECK(occurrences(chart("", axis, axis, {wordy, wordy}).source, "viewBox='0 0 440.0 312.0'") ==
        1);
}

TEST_CASE("Ten curves look different, and none looks like the reference", "[cli]") {
  std::set<std::string> pictures;
  auto curve = curve_through({});
  const auto draw = [&](Look look) {
    curve.look = look;
    pictures.insert(chart("", axis_between(0, 1), axis_between(0, 1), {curve}).source);
  };
  draw(Look::reference);
  for (std::size_t number = 0; number < 10; ++number) draw(look_of(number));
  CHECK(pictures.size() == 11);
  CHECK(look_of(10) == look_of(0));
}

}  // namespace
}  // namespace dapac
