#include "adversary/privacy/guesser.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dapac {
namespace {

constexpr std::size_t most_samples = 1024;
constexpr std::size_t least_samples = 32;
/// Work is counted in coefficients built, with a row worth several.
constexpr std::size_t usual_work = 100'000'000;
constexpr std::size_t most_work = 2'000'000'000;
constexpr std::size_t row_work = 8;
/// Samples beyond a space's dimension, after which they almost surely span it.
constexpr std::size_t spare_samples = 128;
/// Noise reaches a log-likelihood ratio this high about once in a million facts.
constexpr double telling_evidence = 12;
constexpr double log_likelihood_outside_hull = -40;

std::size_t work_per_sample(const Scheme& scheme) {
  const auto load = scheme.total_load();
  return scheme.shape().policy_count() * (load.coefficients + row_work * load.rows);
}

std::size_t samples_for(const Scheme& scheme) {
  return std::clamp(usual_work / work_per_sample(scheme), least_samples, most_samples);
}

bool can_span(const FeatureMap& features, std::size_t samples) {
  return features.coefficient_count() + spare_samples <= samples;
}

/// The log-likelihood ratio for `count` in `samples` having another frequency than `usual`.
double evidence(double count, double samples, double usual) {
  const auto term = [](double seen, double expected) {
    return seen > 0 ? seen * std::log(seen / expected) : 0.0;
  };
  return term(count, samples * usual) + term(samples - count, samples * (1 - usual));
}

}  // namespace

bool Guesser::can_study(const Scheme& scheme) {
  return work_per_sample(scheme) <= most_work / least_samples;
}

std::size_t Guesser::training_bytes(const Scheme& scheme, std::span<const ServerId> watched) {
  const FeatureMap features(scheme, watched);
  const auto& shape = scheme.shape();
  const auto candidates = shape.combinations(shape.all() - scheme.known_to(set_of(watched)));
  const auto bits = can_span(features, samples_for(scheme)) ? features.coefficient_count() : 0;
  // The counts are of one model at a time, and the hulls of all.
  return features.feature_count() * candidates * sizeof(std::uint16_t) +
         shape.policy_count() * bits * (bits / 8 + 2 * sizeof(Bits));
}

Guesser::Guesser(UserSimulator simulator, std::vector<ServerId> watched, const Key& key)
    : scheme_(simulator.scheme),
      simulator_(std::move(simulator)),
      watched_(std::move(watched)),
      features_(scheme_, watched_),
      key_(key),
      samples_(samples_for(scheme_)) {}

Features Guesser::simulate(Policy candidate, Random& random) const {
  const auto retrieval = simulator_.play(candidate, random);
  View view{{}, retrieval.sequence};
  for (const auto server : watched_) view.queries.push_back(&retrieval.queries[raw(server)]);
  return features_.describe(view);
}

Guesser::Model Guesser::train(Policy known) const {
  // A stream for each model, so that the order in which users come decides nothing.
  Random random(derive(key_, "model", {raw(known)}));
  Model model{scheme_.shape().all_like(known, scheme_.known_to(set_of(watched_))), {}, {}};
  const auto candidates = model.candidates.size();
  const bool hulls_settle = can_span(features_, samples_);
  std::vector<std::uint16_t> counts(features_.feature_count() * candidates);
  for (std::size_t candidate = 0; candidate < candidates; ++candidate) {
    for (std::size_t sample = 0; sample < samples_; ++sample) {
      const auto seen = simulate(model.candidates[candidate], random);
      for (const auto fact : seen.facts) ++counts[fact * candidates + candidate];
      if (!hulls_settle) continue;
      if (sample == 0) model.hulls.push_back({seen.coefficients, {}});
      model.hulls.back().directions.add(seen.coefficients ^ model.hulls.back().origin);
    }
  }

  const auto samples = static_cast<double>(samples_);
  for (std::uint32_t fact = 0; fact < features_.feature_count(); ++fact) {
    const auto by_candidate = std::span(counts).subspan(fact * candidates, candidates);
    const auto usual = std::accumulate(by_candidate.begin(), by_candidate.end(), 0.0) /
                       (samples * static_cast<double>(candidates));
    // The evidence grows with the distance from `usual`, so only the extremes need testing.
    const auto [least, most] = std::ranges::minmax(by_candidate);
    if (std::max(evidence(least, samples, usual), evidence(most, samples, usual)) <
        telling_evidence) {
      continue;
    }
    // The 0.1 keeps the logarithm finite for a fact that a candidate never showed.
    for (const auto count : by_candidate) {
      model.telling[fact].push_back(static_cast<float>(std::log((count + 0.1) / samples)));
    }
  }
  return model;
}

Guess Guesser::guess(Policy known, const View& view) {
  known = scheme_.shape().first_like(known, scheme_.known_to(set_of(watched_)));
  if (!models_.contains(known)) models_.emplace(known, train(known));
  const auto& model = models_.at(known);
  const auto seen = features_.describe(view);

  auto scores = transformed(model.candidates, [&](Policy candidate) {
    if (simulator_.population == nullptr) return 0.0;
    const auto place = simulator_.population->place_of(candidate);
    return place ? std::log(static_cast<double>(simulator_.population->entries()[*place].people))
                 : log_likelihood_outside_hull;
  });
  for (const auto fact : seen.facts) {
    const auto telling = model.telling.find(fact);
    if (telling == model.telling.end()) continue;
    std::ranges::transform(scores, telling->second, scores.begin(), std::plus<double>{});
  }
  for (std::size_t candidate = 0; candidate < model.hulls.size(); ++candidate) {
    const auto& [origin, directions] = model.hulls[candidate];
    if (directions.dimension() < origin.size() &&
        directions.coset_of(seen.coefficients ^ origin).any()) {
      scores[candidate] += log_likelihood_outside_hull;
    }
  }

  const auto best = std::ranges::max_element(scores);
  // Scores are logarithms. Taking the best off each keeps the sum from underflowing to zero.
  double odds = 0;
  for (const auto score : scores) odds += std::exp(score - *best);
  return {model.candidates[static_cast<std::size_t>(best - scores.begin())], 1 / odds};
}

}  // namespace dapac
