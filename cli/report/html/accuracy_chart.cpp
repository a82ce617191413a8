#include "base/text/wording.hpp"
#include "cli/report/html/chart.hpp"
#include "cli/report/html/pictures.hpp"

namespace dapac {

namespace {

Markup chart_of(const std::string& x_title, const std::map<std::uint64_t, Score>& scores,
                const std::string& blind_name, double blind) {
  Axis x{x_title + " (log scale)",
         1,
         std::max(10.0, static_cast<double>(scores.rbegin()->first)),
         true,
         {}};
  for (std::uint64_t tick = 1; static_cast<double>(tick) <= std::min(x.most, 1e18); tick *= 10) {
    x.ticks.push_back({static_cast<double>(tick), count_text(tick, "")});
  }
  const Axis right{"guesses that were right",
                   0,
                   1,
                   false,
                   {{0, "0%"}, {0.25, "25%"}, {0.5, "50%"}, {0.75, "75%"}, {1, "100%"}}};
  Curve accuracy{"accuracy, 95% interval", Look::first, {}, {}, {}};
  for (const auto& [count, score] : scores) {
    const auto at = static_cast<double>(count);
    const auto [low, high] = score.interval();
    accuracy.line.push_back({at, score.accuracy()});
    accuracy.band.insert(accuracy.band.begin(), {at, low});
    accuracy.band.push_back({at, high});
  }
  const Curve chance{blind_name, Look::reference, {{1, blind}, {x.most, blind}}, {}, {}};
  return chart("The observer's accuracy against chance", x, right, {accuracy, chance});
}

}  // namespace

Markup accuracy_chart(const ObserverSummary& observer) {
  const auto result = observer.result();
  // If only some users came again, as after a lie, they are no fair sample.
  auto scores = observer.by_retrievals;
  const auto users = value_at(scores, 1).guesses;
  std::erase_if(scores, [&](const auto& entry) { return 10 * entry.second.guesses < 9 * users; });
  if (scores.size() > 1 && result.users) {
    return chart_of("retrievals by each user", scores, "verified values alone",
                    Fraction(result.users->whole.baseline, result.users->scored).real());
  }
  scores.clear();
  for (const auto& score : observer.by_guesses) {
    if (score.guesses > 0) scores[score.guesses] = score;
  }
  return scores.empty() ? Markup{}
                        : chart_of("guesses so far", scores, "chance", result.chance.real());
}

}  // namespace dapac
