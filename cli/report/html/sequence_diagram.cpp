#include <cmath>
#include <numbers>

#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"

namespace dapac {
namespace {

constexpr double user_x = 136;
constexpr double first_row_y = 54;
constexpr double least_gap = 14;
constexpr double most_gap = 52;

struct Ink {
  const char* colour;
  const char* dashes;
};

constexpr auto inks =
    std::to_array<Ink>({{"#566170", "none"}, {"#0b62a4", "7 3"}, {"#b3261e", "2 3"}});

Markup cross(double x, double y) {
  return markup("<path d='M{},{}m-4,-4l8,8m0,-8l-8,8' stroke='#b3261e' stroke-width='2'/>", x, y);
}

Markup arrow(Ink ink, double x1, double y1, double x2, double y2, bool with_head) {
  auto shapes = markup(
      "<path class='flight' d='M{},{}L{},{}' stroke='{}' stroke-width='1.4' "
      "stroke-dasharray='{}'/>",
      x1, y1, x2, y2, ink.colour, ink.dashes);
  if (with_head) {
    shapes +=
        markup("<path d='M0,0l-8,-3.2v6.4z' fill='{}' transform='translate({},{}) rotate({})'/>",
               ink.colour, x2, y2, std::atan2(y2 - y1, x2 - x1) * 180 / std::numbers::pi);
  }
  return shapes;
}

class SequenceDiagram {
 public:
  SequenceDiagram(const TraceSetup& setup, const Excerpt& excerpt)
      : setup_(setup), excerpt_(excerpt), lane_width_(setup.attributes.size() == 2 ? 130 : 88) {
    lay_out_lanes();
    lay_out_time();
  }

  [[nodiscard]] Markup draw() const {
    Markup shapes;
    const auto width = x_of_.rbegin()->second + 58;
    shapes += markup("<text class='minor' x='4' y='20'>{}</text>",
                     setup_.transport == Transport::sim ? "virtual ms" : "real ms");
    std::size_t longest_label = 0;
    for (const auto& [time, y] : y_of_) {
      const auto label = time.count() % 1000 == 0
                             ? std::to_string(time.count() / 1000)
                             : fmt::format("{:.2f}", static_cast<double>(time.count()) / 1000);
      longest_label = std::max(longest_label, label.size());
      shapes += markup(
          "<path d='M62,{}H{}' stroke='#eef0f3'/><text class='minor' x='56' y='{}' "
          "text-anchor='end'>{}</text>\n",
          y, width - 8, y + 4, label);
    }
    shapes += lane(user_x, excerpt_.user, shortened(excerpt_.user, 10), "#1c2430");
    for (const auto& [machine, x] : x_of_) {
      const auto [server, replica] = machine;
      const auto& name = setup_.attributes[raw(server)].name;
      shapes += lane(x, setup_.name_of(server, replica),
                     setup_.replicas.count(server) == 1
                         ? shortened(name, 10)
                         : fmt::format("{} {}", shortened(name, 7), number_of(replica)),
                     "#0b62a4");
    }
    for (const auto& downtime : excerpt_.downtimes) shapes += band(downtime);
    for (const auto& flight : excerpt_.flights) shapes += path(flight);
    for (const auto& flight : excerpt_.flights) shapes += mishap(flight);
    for (const auto& mark : excerpt_.marks) shapes += label(mark);
    shapes += key();
    // Late in a run the times have more digits than the margin has room for.
    const auto more = std::max(7 * static_cast<double>(longest_label) - 56, 0.0);
    if (more > 0) shapes = markup("<g transform='translate({},0)'>{}</g>", more, shapes);
    return svg(width + more, bottom() + 40,
               "Sequence diagram of the messages between " + excerpt_.user + " and the servers",
               shapes);
  }

 private:
  /// A server has a lane for each replica that the user dealt with, or else for its first.
  void lay_out_lanes() {
    ServerSet shown{};
    const auto show = [&](ServerId server, Replica replica) {
      x_of_.emplace(std::pair(server, replica), 0);
      shown = shown | only(server);
    };
    for (const auto& flight : excerpt_.flights) show(flight.server, flight.replica);
    for (const auto& mark : excerpt_.marks) {
      if (mark.server) show(*mark.server, mark.replica);
    }
    for (const auto server : members(setup_.shape.all() - shown)) show(server, {});
    auto x = user_x;
    for (auto& [machine, its_x] : x_of_) its_x = x += lane_width_;
  }

  /// Each instant gets a row. Gaps follow the clock, within limits that keep labels apart.
  void lay_out_time() {
    Micros longest_flight{1};
    for (const auto& flight : excerpt_.flights) {
      y_of_.insert({{flight.sent, 0}, {flight.ended, 0}});
      longest_flight = std::max(longest_flight, flight.ended - flight.sent);
    }
    for (const auto& mark : excerpt_.marks) y_of_.emplace(mark.time, 0);
    const auto first = y_of_.begin()->first;
    const auto last = y_of_.rbegin()->first;
    for (const auto& downtime : excerpt_.downtimes) {
      for (const auto edge : {downtime.from, downtime.to.value_or(last)}) {
        y_of_.emplace(std::clamp(edge, first, last), 0);
      }
    }
    auto y = first_row_y - least_gap;
    auto previous = first;
    for (auto& [time, row] : y_of_) {
      const auto flights = static_cast<double>((time - std::exchange(previous, time)).count()) /
                           static_cast<double>(longest_flight.count());
      y += std::clamp(most_gap * flights, least_gap, most_gap);
      row = y;
    }
  }

  [[nodiscard]] double bottom() const { return y_of_.rbegin()->second + 18; }

  [[nodiscard]] Markup lane(double x, const std::string& name, const std::string& short_name,
                            const char* colour) const {
    return markup(
        "<path d='M{0},30V{1}' stroke='#b9c0ca'/><rect x='{2}' y='4' width='80' height='24' rx='6' "
        "fill='#fff' stroke='{3}'/>"
        "<text class='title' x='{0}' y='20' text-anchor='middle'><title>{4}</title>{5}</text>\n",
        x, bottom(), x - 40, colour, name, short_name);
  }

  [[nodiscard]] Markup band(const Excerpt::Downtime& downtime) const {
    const auto end = downtime.to.value_or(Micros::max());
    if (downtime.from > y_of_.rbegin()->first || end <= y_of_.begin()->first) return {};
    if (!x_of_.contains({downtime.server, downtime.replica})) return {};
    const auto top = y_of_.lower_bound(downtime.from)->second;
    const auto height =
        std::max((end > y_of_.rbegin()->first ? bottom() : y_of_.at(end)) - top, 2.0);
    const auto x = x_of_.at({downtime.server, downtime.replica});
    return markup(
        "<rect class='outage' x='{}' y='{}' width='18' height='{}' rx='3' fill='#fbe7bd' "
        "stroke='#8a5a00' stroke-dasharray='3 2'/>"
        "<text class='minor' transform='translate({},{}) rotate(-90)' "
        "text-anchor='middle'>{}</text>\n",
        x - 9, top, height, x + (height < 56 ? 22 : 4), top + height / 2, keyword(downtime.kind));
  }

  /// A dropped message stops short of where it was going.
  [[nodiscard]] std::array<double, 4> ends_of(const Excerpt::Flight& flight) const {
    auto from = user_x;
    auto to = x_of_.at({flight.server, flight.replica});
    if (flight.kind != MessageKind::query) std::swap(from, to);
    const auto top = y_of_.at(flight.sent);
    const auto proportion =
        flight.dropped ? 1 - (flight.kind == MessageKind::query ? 24 : 44) / std::abs(to - from)
                       : 1.0;
    return {from, top, std::lerp(from, to, proportion),
            std::lerp(top, y_of_.at(flight.ended), proportion)};
  }

  [[nodiscard]] Markup path(const Excerpt::Flight& flight) const {
    const auto [x1, y1, x2, y2] = ends_of(flight);
    return arrow(inks.at(raw(flight.kind)), x1, y1, x2, y2, !flight.dropped);
  }

  [[nodiscard]] Markup mishap(const Excerpt::Flight& flight) const {
    if (!flight.dropped) return {};
    const auto ends = ends_of(flight);
    return markup("<g class='drop'><title>dropped: {}</title>{}</g>\n", keyword(*flight.dropped),
                  cross(ends[2], ends[3]));
  }

  [[nodiscard]] Markup label(const Excerpt::Mark& mark) const {
    const auto y = y_of_.at(mark.time);
    if (mark.server) {
      return markup("<text class='alarm halo' x='{}' y='{}' text-anchor='middle'>{}</text>\n",
                    x_of_.at({*mark.server, mark.replica}), y + 15, mark.label);
    }
    return markup(
        "<circle cx='{}' cy='{}' r='3' fill='#1c2430'/><text class='minor halo title' x='{}' "
        "y='{}' text-anchor='end'>{}</text>\n",
        user_x, y, user_x - 7, y + 4, mark.label);
  }

  [[nodiscard]] Markup key() const {
    const auto y = bottom() + 22;
    Markup shapes;
    double x = 62;
    for (const auto kind : each<MessageKind>(inks.size())) {
      shapes += arrow(inks.at(raw(kind)), x, y, x + 30, y, true);
      shapes += markup("<text class='minor' x='{}' y='{}'>{}</text>", x + 35, y + 4, keyword(kind));
      x += 90;
    }
    return markup("{}{}<text class='minor' x='{}' y='{}'>dropped</text>", shapes, cross(x + 4, y),
                  x + 14, y + 4);
  }

  const TraceSetup& setup_;
  const Excerpt& excerpt_;
  double lane_width_;
  std::map<std::pair<ServerId, Replica>, double> x_of_;
  std::map<Micros, double> y_of_;
};

}  // namespace

Markup sequence_diagram(const TraceSetup& setup, const Excerpt& excerpt) {
  return SequenceDiagram(setup, excerpt).draw();
}

}  // namespace dapac
