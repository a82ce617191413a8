#pragma once

#include <map>

#include "adversary/privacy/features.hpp"
#include "adversary/privacy/measures/score.hpp"
#include "adversary/privacy/user_simulator.hpp"
#include "base/subspace.hpp"

namespace dapac {

/// How a curious server thinks. It plays every user that it might be facing,
/// learns how their queries differ, and picks the likeliest.
class Guesser {
 public:
  Guesser(UserSimulator simulator, std::vector<ServerId> watched, const Key& key);

  /// Whether simulating every possible user enough times takes under a minute or so.
  static bool can_study(const Scheme& scheme);

  /// About the most memory that training takes.
  static std::size_t training_bytes(const Scheme& scheme, std::span<const ServerId> watched);

  /// `known` gives the values that the watched servers verified; its other values are ignored.
  Guess guess(Policy known, const View& view);

 private:
  /// The smallest affine space that holds all of one candidate's simulated coefficients.
  struct Hull {
    Bits origin;
    Subspace directions;
  };
  /// What tells apart the users who agree on the watched attributes.
  struct Model {
    std::vector<Policy> candidates;
    /// For each fact whose frequency differs between candidates, its logarithm for each.
    std::map<std::uint32_t, std::vector<float>> telling;
    std::vector<Hull> hulls;
  };

  [[nodiscard]] Model train(Policy known) const;
  Features simulate(Policy candidate, Random& random) const;

  const Scheme& scheme_;
  UserSimulator simulator_;
  std::vector<ServerId> watched_;
  FeatureMap features_;
  Key key_;
  std::size_t samples_;
  std::map<Policy, Model> models_;
};

}  // namespace dapac
