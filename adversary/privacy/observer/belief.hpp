#pragma once

#include "adversary/privacy/guess.hpp"

namespace dapac {

/// The policies that a holder may have: those that agree with what the observer's servers verified.
struct Candidates {
  Policy first{};
  /// Of each from the first, in rising order.
  std::span<const Policy> distances;
  /// The logarithm of how many people have each. It is empty if all are equally likely.
  std::span<const float> prior;

  [[nodiscard]] std::size_t size() const { return distances.size(); }
  [[nodiscard]] Policy operator[](std::size_t place) const {
    return as<Policy>(raw(first) + raw(distances[place]));
  }
  [[nodiscard]] double prior_of(std::size_t place) const {
    return prior.empty() ? 0 : prior[place];
  }
  [[nodiscard]] std::optional<std::size_t> place_of(Policy policy) const;
};

/// For each candidate, the logarithm of the probability of what was seen, give or take a constant.
/// It is empty where nothing was seen that could tell them apart.
using Evidence = std::vector<double>;

/// What counts as proof, for a thing that only some candidates can have caused.
constexpr double conclusive = 40;

/// The evidence about one holder so far, in bounded memory.
class Belief {
 public:
  /// In each channel. The other candidates all count as the best of them.
  static constexpr std::size_t most_kept = 8192;

  void add(LeakChannel channel, Evidence evidence);
  /// Leaves the likeliest candidate only as likely as all those that it had ruled out together.
  void doubt(std::size_t candidates);
  [[nodiscard]] bool is_blank() const;
  /// `open_return` is evidence of that channel which a later retrieval may still replace.
  [[nodiscard]] Guess guess(const Shape& shape, ServerSet hidden, const Candidates& candidates,
                            const Evidence& open_return) const;

 private:
  /// A candidate's place, and by how much its evidence exceeds that of those which are not listed.
  using Leads = std::vector<std::pair<std::uint32_t, float>>;

  ByChannel<Leads> leads_;
};

}  // namespace dapac
