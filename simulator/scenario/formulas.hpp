#pragma once

#include "adversary/secrecy/measures/leak_space.hpp"

namespace dapac {

/// What theory says of a scheme. It is only ever shown beside a measurement, and shares no
/// counting with it.
struct Formulas {
  Fraction rate;
  std::uint64_t equations = 0;
  /// In multiples of a message.
  Fraction common_randomness;
  WorstTheft theft;
  /// Where the rate comes from.
  std::string_view source;
  /// Whether this is the scheme over which others' gains are given.
  bool is_baseline = false;
};

/// `collusion` is the scheme's own T.
Formulas formulas_for(SchemeKind kind, const Sizes& sizes, std::size_t collusion);
/// Nothing for a scheme from a file.
std::optional<Formulas> formulas_for(const Scheme& scheme);

}  // namespace dapac
