#pragma once

#include <cmath>

#include "adversary/privacy/measures/probe.hpp"
#include "base/progress.hpp"

namespace dapac {

using Coalition = std::vector<ServerId>;

/// By probing the running client, or from the scheme's description.
enum class Method : std::uint8_t { probe, structure };

constexpr auto keywords(Method /*tag*/) {
  return std::to_array<std::string_view>({"probe", "structure"});
}

/// Sorts policies into those that servers cannot tell apart, and gives the first of each one's
/// class.
using ClassOf = std::function<Policy(Policy)>;

struct Privacy {
  Coalition servers;
  /// I(hidden attributes; view | the coalition's attributes), for uniform attributes.
  double bits = 0;
  double hidden_bits = 0;
  /// How often the best possible guess of all hidden attributes is right.
  double best_guess = 0;
  Method method = Method::probe;
  /// What `bits` comes to in the end, over any number of retrievals.
  double bits_ever = 0;
  ClassOf class_ever{};
};

/// Drops the last digits, which the order of a floating-point sum decides.
inline double rounded(double value) { return std::round(value * 1e10) / 1e10; }

/// The classes that the verified and public values make.
ClassOf class_verified(const Scheme& scheme, ServerSet servers);

/// What a coalition learns from a flawless client: all, if its rows show where a group's e is,
/// some or all if it holds a witness and one of its pair, and else nothing.
Privacy privacy_by_structure(const Scheme& scheme, const Coalition& coalition);

/// The smallest such group that has anything to learn.
std::optional<Coalition> smallest_spying_group(const Scheme& scheme);

/// Every such group of which no part is one, with the smallest first.
std::vector<ServerSet> spying_groups(const Scheme& scheme);

}  // namespace dapac
