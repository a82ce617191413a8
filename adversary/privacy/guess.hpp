#pragma once

#include <array>
#include <optional>
#include <unordered_map>
#include "adversary/privacy/population.hpp"
#include "protocol/shape.hpp"

namespace dapac {

/// Where evidence comes from: the contents of queries, their times, and who comes back after a lie.
enum class LeakChannel : std::uint8_t { queries, times, returns };

constexpr auto keywords(LeakChannel /*tag*/) {
  return std::to_array<std::string_view>({"queries", "times", "returns"});
}

template <class T>
using ByChannel = std::array<T, keywords(LeakChannel{}).size()>;

struct Guess {
  /// The likeliest policy.
  Policy policy{};
  double probability = 0;
  /// The likeliest value of each attribute, taken by itself.
  Policy values{};
  /// The likeliest policy by the population and one channel alone, if that gave any evidence.
  ByChannel<std::optional<Policy>> by_channel{};
  /// How many of the holder's retrievals it rests on.
  std::uint64_t retrievals = 0;
};

/// The best guesses from the verified values and a population alone.
class BlindGuesses {
 public:
  /// A null population is uniform.
  BlindGuesses(const Population* population, const Shape& shape, ServerSet known);

  /// It looks only at the known values of `policy`.
  [[nodiscard]] Guess about(Policy policy) const;

 private:
  const Shape& shape_;
  ServerSet known_;
  /// By the first policy of each class that has somebody.
  std::unordered_map<Policy, Guess> by_class_;
};

}  // namespace dapac
