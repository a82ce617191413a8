#include <cmath>

#include "cli/report/html/chart.hpp"
#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"

namespace dapac {

namespace {

/// From 0, with about five ticks at round numbers.
Axis axis_up_to(std::string title, double most, double least_step) {
  auto step =
      std::max(least_step, std::pow(10.0, std::floor(std::log10(std::max(most, least_step) / 2))));
  if (most / step > 10) step *= 5;
  if (most / step > 6) step *= 2;
  Axis axis{std::move(title), 0, std::max(std::ceil(most / step), 1.0) * step, false, {}};
  for (int tick = 0; tick * step <= axis.most * 1.001; ++tick) {
    axis.ticks.push_back({tick * step, fmt::format("{:g}", tick * step)});
  }
  return axis;
}

/// The largest of the usual units of which `most` is a few.
std::pair<double, std::string> unit_for(Micros most) {
  if (most >= std::chrono::days(3)) return {86400e6, "days"};
  if (most >= std::chrono::hours(3)) return {3600e6, "hours"};
  if (most >= std::chrono::minutes(5)) return {60e6, "minutes"};
  return most >= std::chrono::seconds(2) ? std::pair(1e6, "seconds")
                                         : std::pair(1e3, "milliseconds");
}

struct TimeAxis {
  explicit TimeAxis(const Timeline& timeline) {
    const auto end = timeline.period_length() * std::ssize(timeline.periods());
    const auto [micros, unit] = unit_for(end);
    period = static_cast<double>(timeline.period_length().count()) / micros;
    axis = axis_up_to("simulated " + unit, static_cast<double>(end.count()) / micros, 0.001);
  }
  [[nodiscard]] double middle_of(std::size_t number) const {
    return (static_cast<double>(number) + 0.5) * period;
  }

  double period = 0;
  Axis axis;
};

/// Adds a shaded area over each period with an outage, if there is one.
Markup chart_with_outages(std::string_view label, const Timeline& timeline, const Axis& y,
                          std::vector<Curve> curves) {
  const TimeAxis time(timeline);
  Curve outages{"outage", Look::reference, {}, {}, {}};
  for (std::size_t at = 0; at < timeline.periods().size(); ++at) {
    if (!timeline.periods()[at].has_outage) continue;
    const auto from = time.middle_of(at) - time.period / 2;
    const auto to = from + time.period;
    outages.band.insert(outages.band.end(), {{from, 0}, {from, y.most}, {to, y.most}, {to, 0}});
  }
  if (!outages.band.empty()) curves.push_back(std::move(outages));
  return chart(label, time.axis, y, curves);
}

}  // namespace

Markup response_chart(const Timeline& timeline) {
  const TimeAxis time(timeline);
  const auto& periods = timeline.periods();
  const auto longest =
      std::ranges::max(periods, {}, &Timeline::Period::longest_response).longest_response;
  const auto [micros, unit] = unit_for(longest);
  Curve mean{"mean", look_of(0), {}, {}, {}};
  Curve slowest{"longest", look_of(1), {}, {}, {}};
  for (std::size_t at = 0; at < periods.size(); ++at) {
    const auto& period = periods[at];
    if (period.responses == 0) {
      mean.gaps.push_back(mean.line.size());
      continue;
    }
    mean.line.push_back({time.middle_of(at), period.total_response_us /
                                                 static_cast<double>(period.responses) / micros});
    slowest.line.push_back(
        {time.middle_of(at), static_cast<double>(period.longest_response.count()) / micros});
  }
  slowest.gaps = mean.gaps;
  return chart_with_outages("Response times over the run", timeline,
                            axis_up_to(unit + " from arrival to the end",
                                       static_cast<double>(longest.count()) / micros, 0.001),
                            {mean, slowest});
}

Markup queue_chart(const Timeline& timeline, const TraceSetup& setup) {
  const TimeAxis time(timeline);
  std::vector<Curve> curves;
  double longest = 0;
  std::vector<std::string> names;
  for (const auto server : setup.replicas.servers()) {
    for (const auto replica : setup.replicas.of(server)) {
      names.push_back(
          shortened(setup.attributes[raw(server)].name, 16) +
          (setup.replicas.count(server) > 1 ? fmt::format(" {}", number_of(replica)) : ""));
    }
  }
  for (std::size_t server = 0; server < names.size(); ++server) {
    Curve curve{names[server], look_of(curves.size()), {}, {}, {}};
    for (const auto& period : timeline.periods()) {
      curve.line.push_back(
          {time.middle_of(curve.line.size()), static_cast<double>(period.longest_queue[server])});
    }
    const auto its_longest = std::ranges::max(curve.line, {}, &Point::y).y;
    longest = std::max(longest, its_longest);
    if (its_longest > 0) curves.push_back(std::move(curve));
  }
  if (curves.empty()) return {};
  return chart_with_outages("Queues over the run", timeline,
                            axis_up_to("queries that wait for a core", longest, 1), curves);
}

}  // namespace dapac
