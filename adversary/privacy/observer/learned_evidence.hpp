#pragma once

#include "adversary/privacy/observer/belief.hpp"
#include "adversary/privacy/observer/features.hpp"
#include "adversary/privacy/observer/knowledge.hpp"
#include "base/subspace.hpp"

namespace dapac {

/// What a flawed client's queries give away. No description says that, so the observer plays users,
/// and learns how their queries differ.
class LearnedEvidence {
 public:
  LearnedEvidence(const ObserverKnowledge& knowledge, const Key& key);

  /// Whether it can afford to learn about whole policies. If not, it learns about each attribute by
  /// itself, from a sample of users.
  static bool learns_whole_policies(const ObserverKnowledge& knowledge);
  /// About the most memory that training takes.
  static std::size_t training_bytes(const Scheme& scheme, std::span<const ServerId> watched);

  /// `queries` has the rows of each watched server.
  Evidence of(std::span<const Rows> queries, const Candidates& candidates);

 private:
  /// The smallest affine space that holds all of one candidate's simulated coefficients.
  struct Hull {
    Bits origin;
    Subspace directions;
  };

  /// What tells apart the values of one attribute or, if it has none, the candidates.
  struct Model {
    std::optional<ServerId> attribute;
    std::size_t choices = 0;
    /// For each fact whose frequency differs between the choices, its logarithm for each.
    std::map<std::uint32_t, std::vector<float>> telling{};
    std::vector<Hull> hulls{};
  };

  [[nodiscard]] Model train_on_policies(const Candidates& candidates, Random& random) const;
  [[nodiscard]] std::vector<Model> train_on_attributes(Policy first, Random& random) const;
  Features simulate(Policy candidate, Random& random) const;
  static Evidence weigh(const Model& model, const Features& seen);

  const ObserverKnowledge& knowledge_;
  const Scheme& scheme_ = knowledge_.scheme;
  FeatureMap features_;
  Key key_;
  /// By the first of the candidates.
  std::map<Policy, std::vector<Model>> models_;
};

}  // namespace dapac
