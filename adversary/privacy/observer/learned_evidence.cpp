#include "adversary/privacy/observer/learned_evidence.hpp"
#include <numeric>
#include "base/portable_math.hpp"

namespace dapac {

namespace {

/// Of each candidate, or each value.
constexpr std::size_t most_samples = 1024;
constexpr std::size_t least_samples = 32;
/// Work is counted in coefficients built, with a row worth several.
constexpr std::size_t usual_work = 100'000'000;
constexpr std::size_t most_work = 2'000'000'000;
constexpr std::size_t row_work = 8;
/// Where it learns about single attributes, it looks at the first so many facts of so many values.
constexpr std::size_t most_features = std::size_t{1} << 15;
constexpr std::size_t most_learned_values = 256;
/// Samples beyond a space's dimension, after which they almost surely span it.
constexpr std::size_t spare_samples = 128;
/// Noise reaches a log-likelihood ratio this high about once in a million facts.
constexpr double telling_evidence = 12;

std::size_t work_per_user(const ObserverKnowledge& knowledge) {
  const auto load = knowledge.scheme.total_load();
  return (load.coefficients + row_work * load.rows) * knowledge.client_slowness;
}

std::size_t samples_per_policy(const ObserverKnowledge& knowledge) {
  return std::clamp(usual_work / work_per_user(knowledge) / knowledge.scheme.shape().policy_count(),
                    least_samples, most_samples);
}

FeatureMap features_for(const ObserverKnowledge& knowledge) {
  return {knowledge.scheme, knowledge.watched,
          LearnedEvidence::learns_whole_policies(knowledge) ? SIZE_MAX : most_features};
}

bool can_span(const FeatureMap& features, std::size_t samples) {
  return features.coefficient_count() + spare_samples <= samples;
}

/// How often each fact held, in equally many samples of each choice.
class FactCounts {
 public:
  FactCounts(std::size_t facts, std::size_t choices)
      : choices_(choices), counts_(facts * choices) {}

  void add(const Features& seen, std::size_t choice) {
    for (const auto fact : seen.facts) ++counts_[fact * choices_ + choice];
  }

  [[nodiscard]] std::map<std::uint32_t, std::vector<float>> telling_facts(
      std::size_t samples_of_each) const {
    std::map<std::uint32_t, std::vector<float>> telling;
    const auto samples = static_cast<double>(samples_of_each);
    for (std::uint32_t fact = 0; fact < counts_.size() / choices_; ++fact) {
      const auto by_choice = std::span(counts_).subspan(fact * choices_, choices_);
      const auto usual = std::accumulate(by_choice.begin(), by_choice.end(), 0.0) /
                         (samples * static_cast<double>(choices_));
      // The evidence grows with the distance from `usual`, so only the extremes need testing.
      const auto [least, most] = std::ranges::minmax(by_choice);
      if (std::max(surprise(least, samples, usual), surprise(most, samples, usual)) <
          telling_evidence) {
        continue;
      }
      // The 0.1 keeps the logarithm finite for a fact that a choice never showed.
      for (const auto count : by_choice) {
        telling[fact].push_back(static_cast<float>(portable_log((count + 0.1) / samples)));
      }
    }
    return telling;
  }

 private:
  /// The log-likelihood ratio for `count` in `samples` having another frequency than `usual`.
  static double surprise(double count, double samples, double usual) {
    const auto term = [](double seen, double expected) {
      return seen > 0 ? seen * portable_log(seen / expected) : 0.0;
    };
    return term(count, samples * usual) + term(samples - count, samples * (1 - usual));
  }

  std::size_t choices_;
  std::vector<std::uint16_t> counts_;
};

}  // namespace

bool LearnedEvidence::learns_whole_policies(const ObserverKnowledge& knowledge) {
  return work_per_user(knowledge) <=
         most_work / least_samples / knowledge.scheme.shape().policy_count();
}

std::size_t LearnedEvidence::training_bytes(const Scheme& scheme,
                                            std::span<const ServerId> watched) {
  const ObserverKnowledge knowledge{scheme, {watched.begin(), watched.end()}, {}};
  const auto features = features_for(knowledge);
  const auto& shape = scheme.shape();
  const auto hidden = shape.all() - scheme.known_to(set_of(watched));
  if (!learns_whole_policies(knowledge)) {
    std::size_t values = 0;
    for (const auto one : members(hidden)) values += std::min(shape.size(one), most_learned_values);
    return features.feature_count() * values * sizeof(std::uint16_t);
  }
  const auto bits =
      can_span(features, samples_per_policy(knowledge)) ? features.coefficient_count() : 0;
  // The counts are of one model at a time, and the hulls of all.
  return features.feature_count() * shape.combinations(hidden) * sizeof(std::uint16_t) +
         shape.policy_count() * bits * (bits / 8 + 2 * sizeof(Bits));
}

LearnedEvidence::LearnedEvidence(const ObserverKnowledge& knowledge, const Key& key)
    : knowledge_(knowledge), features_(features_for(knowledge)), key_(key) {}

Features LearnedEvidence::simulate(Policy candidate, Random& random) const {
  FairRandomness randomness(scheme_, random);
  auto queries = knowledge_.client(scheme_, candidate, randomness);
  return features_.describe(transformed(
      knowledge_.watched, [&](ServerId server) { return std::move(queries[raw(server)]); }));
}

LearnedEvidence::Model LearnedEvidence::train_on_policies(const Candidates& candidates,
                                                          Random& random) const {
  const auto samples = samples_per_policy(knowledge_);
  Model model{std::nullopt, candidates.size()};
  FactCounts counts(features_.feature_count(), candidates.size());
  for (std::size_t place = 0; place < candidates.size(); ++place) {
    for (std::size_t sample = 0; sample < samples; ++sample) {
      const auto seen = simulate(candidates[place], random);
      counts.add(seen, place);
      if (!can_span(features_, samples)) continue;
      if (sample == 0) model.hulls.push_back({seen.coefficients, {}});
      model.hulls.back().directions.add(seen.coefficients ^ model.hulls.back().origin);
    }
  }
  model.telling = counts.telling_facts(samples);
  return model;
}

std::vector<LearnedEvidence::Model> LearnedEvidence::train_on_attributes(Policy first,
                                                                         Random& random) const {
  const auto& shape = scheme_.shape();
  const auto hidden = members(shape.all() - knowledge_.known());
  const auto users =
      std::min(most_work / 4 / work_per_user(knowledge_) / shape.combinations(knowledge_.known()),
               4 * most_samples);
  const auto samples_of = [&](ServerId attribute) {
    return std::min(users / shape.size(attribute), most_samples);
  };
  std::map<ServerId, FactCounts> counts;
  for (const auto attribute : hidden) {
    if (shape.size(attribute) > most_learned_values || samples_of(attribute) < least_samples / 2) {
      continue;
    }
    counts.try_emplace(attribute, features_.feature_count(), shape.size(attribute));
  }
  auto user = first;
  for (std::size_t played = 0; played < users && !counts.empty(); ++played) {
    for (const auto attribute : hidden) {
      // Each round of an attribute has each of its values once, from a random start.
      const auto size = shape.size(attribute);
      const auto next =
          played % size == 0 ? random.below(size) : raw(shape.value(user, attribute)) + 1;
      user = shape.with(user, attribute, as<Value>(next % size));
    }
    const auto seen = simulate(user, random);
    for (auto& [attribute, its_counts] : counts) {
      if (played / shape.size(attribute) < samples_of(attribute)) {
        its_counts.add(seen, raw(shape.value(user, attribute)));
      }
    }
  }
  return transformed(counts, [&](const auto& entry) {
    return Model{entry.first, shape.size(entry.first),
                 entry.second.telling_facts(samples_of(entry.first))};
  });
}

Evidence LearnedEvidence::weigh(const Model& model, const Features& seen) {
  Evidence evidence(model.choices);
  for (const auto fact : seen.facts) {
    const auto telling = model.telling.find(fact);
    if (telling == model.telling.end()) continue;
    std::ranges::transform(evidence, telling->second, evidence.begin(), std::plus<double>{});
  }
  for (std::size_t place = 0; place < model.hulls.size(); ++place) {
    const auto& [origin, directions] = model.hulls[place];
    if (directions.dimension() < origin.size() &&
        directions.coset_of(seen.coefficients ^ origin).any()) {
      evidence[place] -= conclusive;
    }
  }
  return evidence;
}

Evidence LearnedEvidence::of(std::span<const Rows> queries, const Candidates& candidates) {
  const auto [models, is_new] = models_.try_emplace(candidates.first);
  if (is_new) {
    // A stream for each class, so that the order in which users come decides nothing.
    Random random(derive(key_, "model", {raw(candidates.first)}));
    models->second = learns_whole_policies(knowledge_)
                         ? std::vector{train_on_policies(candidates, random)}
                         : train_on_attributes(candidates.first, random);
  }
  const auto seen = features_.describe(queries);
  Evidence evidence(candidates.size());
  for (const auto& model : models->second) {
    const auto by_choice = weigh(model, seen);
    for (std::size_t place = 0; place < evidence.size(); ++place) {
      evidence[place] +=
          by_choice[model.attribute
                        ? raw(scheme_.shape().value(candidates[place], *model.attribute))
                        : place];
    }
  }
  return evidence;
}

}  // namespace dapac
