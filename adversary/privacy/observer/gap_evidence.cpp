#include "adversary/privacy/observer/gap_evidence.hpp"
#include "base/portable_math.hpp"

namespace dapac {

namespace {

constexpr std::size_t most_gaps_kept = 8192;
constexpr std::size_t least_gaps = 16;
/// The model is only nearly right, so no one gap may count for more.
constexpr double most_weight = 8;
/// In square microseconds: times are rounded.
constexpr double least_variance = 0.5;

double median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

Moments moments_of(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  Moments moments;
  for (const auto value : values) moments.mean += value / count;
  for (const auto value : values) {
    moments.variance += (value - moments.mean) * (value - moments.mean) / count;
  }
  return moments;
}

Moments mixture_of(std::span<const Moments> predicted, const Candidates& candidates) {
  double total = 0;
  double sum = 0;
  double squares = 0;
  // Measuring from one of them keeps the squares small.
  const auto origin = predicted.front().mean;
  for (std::size_t place = 0; place < predicted.size(); ++place) {
    const auto weight = candidates.prior.empty() ? 1 : portable_exp(candidates.prior_of(place));
    const auto mean = predicted[place].mean - origin;
    total += weight;
    sum += weight * mean;
    squares += weight * (mean * mean + predicted[place].variance);
  }
  return {origin + sum / total, std::max(squares / total - sum * sum / total / total, 0.0)};
}

}  // namespace

void GapEvidence::estimate() {
  since_estimate_ = 0;
  const auto usual = median(transformed(latest_, &Gap::rest));
  const auto distance = [&](const Gap& gap) { return std::abs(gap.rest() - usual); };
  const auto predicted =
      moments_of(transformed(latest_, [](const Gap& gap) { return gap.predicted.variance; })).mean;
  reach_ = 8 * std::max({median(transformed(latest_, distance)), std::sqrt(predicted), 1.0});
  std::vector<Gap> ordinary;
  std::ranges::copy_if(latest_, std::back_inserter(ordinary),
                       [&](const Gap& gap) { return distance(gap) <= reach_; });
  const auto rest = moments_of(transformed(ordinary, &Gap::rest));
  // The mean of a few holders may still hold some of their attributes.
  rest_ = {rest.mean, std::max(rest.variance - predicted, 0.0) + predicted * (0.02 + 1 / holders_) +
                          least_variance};
  gaps_follow_retrievals_ =
      4 * moments_of(transformed(ordinary, &Gap::length)).variance > predicted;
}

Evidence GapEvidence::of(double gap, std::span<const Moments> predicted,
                         const Candidates& candidates, bool is_holders_first) {
  if (is_holders_first || holders_ == 0) ++holders_;
  const auto rest = latest_.emplace_back(Gap{gap, mixture_of(predicted, candidates)}).rest();
  if (latest_.size() > most_gaps_kept) latest_.pop_front();
  if (latest_.size() < least_gaps) return {};
  if (16 * ++since_estimate_ >= latest_.size()) estimate();
  if (!gaps_follow_retrievals_ || std::abs(rest - rest_.mean) > reach_) return {};
  auto evidence = transformed(predicted, [&](Moments time) {
    const auto error = gap - rest_.mean - time.mean;
    const auto variance = time.variance + rest_.variance;
    return -(error * error / variance + portable_log(variance)) / 2;
  });
  const auto least = std::ranges::max(evidence) - most_weight;
  for (auto& one : evidence) one = std::max(one, least);
  return evidence;
}

}  // namespace dapac
