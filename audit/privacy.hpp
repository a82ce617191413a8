#pragma once

#include <cmath>

#include "audit/probe.hpp"

namespace dapac {

using Coalition = std::vector<ServerId>;

struct Privacy {
  Coalition servers;
  /// I(hidden attributes; view | the coalition's attributes), for uniform attributes.
  double bits = 0;
  double hidden_bits = 0;
  /// How often the best possible guess of all hidden attributes is right.
  double best_guess = 0;
};

/// Drops the last digits, which the order of a floating-point sum decides.
inline double rounded(double value) { return std::round(value * 1e10) / 1e10; }

/// Computes, without sampling, what each coalition learns from `client`. Throws `OutOfReach`.
std::vector<Privacy> audit_privacy(const Scheme& scheme, const Client& client,
                                   std::span<const Coalition> coalitions);

}  // namespace dapac
