#include "base/text/wording.hpp"
#include "cli/report/html/chart.hpp"
#include "cli/report/html/pictures.hpp"

namespace dapac {

Markup accuracy_chart(const std::vector<Score>& history) {
  const auto& last = history.back();
  Axis guesses{
      "guesses so far (log scale)", 1, std::max(10.0, static_cast<double>(last.guesses)), true, {}};
  for (std::uint64_t tick = 1; static_cast<double>(tick) <= guesses.most; tick *= 10) {
    guesses.ticks.push_back({static_cast<double>(tick), count_text(tick, "")});
  }
  const Axis right{"guesses that were right",
                   0,
                   1,
                   false,
                   {{0, "0%"}, {0.25, "25%"}, {0.5, "50%"}, {0.75, "75%"}, {1, "100%"}}};

  Curve accuracy{"accuracy, 95% interval", Look::first, {}, {}, {}};
  for (const auto& score : history) {
    if (score.guesses == 0) continue;
    const auto x = static_cast<double>(score.guesses);
    const auto [low, high] = score.interval();
    accuracy.line.push_back({x, score.accuracy()});
    accuracy.band.insert(accuracy.band.begin(), {x, low});
    accuracy.band.push_back({x, high});
  }
  const Curve chance{"chance",
                     Look::reference,
                     {{1, last.chance.real()}, {guesses.most, last.chance.real()}},
                     {},
                     {}};
  return chart("The observer's accuracy against chance", guesses, right, {accuracy, chance});
}

}  // namespace dapac
