#pragma once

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

/// Computes, without sampling, what each coalition learns from `client`. Throws `OutOfReach`.
std::vector<Privacy> audit_privacy(const Scheme& scheme, const Client& client,
                                   std::span<const Coalition> coalitions);

}  // namespace dapac
