#include "cli/report/html/html.hpp"
#include "cli/report/html/page.hpp"
#include "cli/report/html/pictures.hpp"
#include "cli/report/text/phrases.hpp"
#include "cli/report/text/sweep_series.hpp"
#include "cli/report/text/sweep_text.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_table_rows = 1000;

std::vector<Finding> sweep_cards(std::span<const SweepPoint> points, bool all_match) {
  std::size_t measured = 0;
  bool has_locks = false;
  std::set<std::string> leaking;
  for (const auto& point : points) {
    if (!point.measured) continue;
    ++measured;
    has_locks = has_locks || point.calculated->conditions.has_locks;
    if (point.measured->cheater_leak != Fraction()) leaking.insert(point.scheme);
  }
  std::vector<Finding> cards{
      {"Correctness", Tone::good, "Held",
       fmt::format("At {}, the user got its message and each cost equals its formula.",
                   count_text(measured, "point"))},
      {"Secrecy", Tone::good, "Held",
       has_locks ? "No cheater gets any part of a foreign message, if AES and HMAC hold."
                 : "No cheater gets any part of a foreign message."},
      {"Privacy", Tone::faint, "Not tested",
       "A sweep measures costs. “dapac audit” gives the exact figure."}};
  if (!all_match) {
    cards[0] = {"Correctness", Tone::bad, "Mismatch",
                "A retrieval failed, or a cost differs from its formula."};
    cards[1] = {"Secrecy", Tone::bad, "Not established",
                "The servers do not do what the description says."};
  }
  if (!leaking.empty()) {
    cards[1] = {"Secrecy", Tone::bad, "Cheaters can steal",
                fmt::format("Under {}, a user can learn of foreign messages.",
                            joined({leaking.begin(), leaking.end()}))};
  }
  for (std::size_t at = 0; measured == 0 && at < 2; ++at) {
    cards[at] = {cards[at].guarantee, Tone::faint, "Not tested",
                 is_calculated_only(points) ? "The figures are calculated, and nothing was run."
                                            : "Every point was skipped."};
  }
  return cards;
}

}  // namespace

std::string sweep_page(std::span<const SweepPoint> points, std::uint64_t message_bytes,
                       std::uint64_t planned_points) {
  const auto failures = sweep_failures(points);
  const auto shown = points.first(std::min(points.size(), most_table_rows));
  const auto& first = points.front();
  auto body = sweep_charts(points);
  if (const auto prices = price_rows(points); prices.size() > 1) {
    body += section("time", "Time", fmt::format("For {}. {}", price_key, price_caveat),
                    figure({}, table(prices)));
  }
  if (first.sizes == points.back().sizes) {
    Markup tables;
    for (const auto comparison : comparisons_in(points)) {
      for (const auto& [title, rows] : advice_tables(comparison)) {
        tables += figure(title, table(rows, false));
      }
    }
    body += section("cheapest", "Choosing", "Only schemes with the same conditions are compared.",
                    tables);
  }
  if (const auto rows = better_design_rows(points); !rows.empty()) {
    body += section("design", "Cheaper schemes", std::string(better_design_title) + ".",
                    figure({}, table(rows)));
  }
  body += section("points", "Every cost", sweep_key(points),
                  figure({}, table(sweep_rows(shown)),
                         shown.size() < points.size()
                             ? fmt::format("A sample: the first {} of {}.", shown.size(),
                                           count_text(points.size(), "point"))
                             : ""));
  const std::string method = is_calculated_only(points) ? "Calculated costs" : "One real retrieval";
  std::vector<std::string> warnings;
  if (points.size() < planned_points) {
    warnings.push_back(fmt::format("The sweep was interrupted after {} of {}.",
                                   count_text(points.size(), ""),
                                   count_text(planned_points, "point")));
  }
  return page({"The cost of each scheme",
               first.k > 0 ? method + " at each point, for N attributes of K values each."
                           : method + " under each scheme, on attributes of " + sizes_text(first) +
                                 " values.",
               fmt::format("Messages of {}. Schemes: {}. {}", size_text(message_bytes),
                           joined(scheme_names_in(points)), sweep_caveats(points)),
               sweep_cards(points, failures.empty()), failures, warnings},
              body);
}

}  // namespace dapac
