#pragma once

#include "adversary/secrecy/measures/eliminator.hpp"
#include "protocol/witness.hpp"

namespace dapac {

// What a witness adds to the audit's equations. witness_rule.cpp has its rule in the proof.

inline void append_stamp_and_gates(const Scheme& scheme, Pick pick, Shift shift, Series masks,
                                   Sum& terms) {
  terms.push_back({masks, stamp_stream(stamp_at(pick.position, shift))});
  for (const auto attribute : members(scheme.witnessed()->gated)) {
    terms.push_back({masks, gate_stream(attribute, scheme.shape().value(pick.message, attribute))});
  }
}

/// What no coefficient decides, in a row of the pair or of the witness.
inline void append_own_stamp_and_gate(const Scheme& scheme, const Row& row, ServerId server,
                                      Value verified, Series masks, Sum& terms) {
  if (row.stamp) terms.push_back({masks, stamp_stream(*row.stamp)});
  if (contains(scheme.witnessed()->gated, server)) {
    terms.push_back({masks, gate_stream(server, verified)});
  }
}

}  // namespace dapac
