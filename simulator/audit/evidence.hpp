#pragma once

#include "simulator/audit/proof.hpp"

// What lets a reader check a proof by adding up, in the scheme's own field. docs/proof.md says
// why it is enough.
namespace dapac {

/// One server's answer for the type of a group that holds the user's own message.
struct DecodingStep {
  std::size_t group = 0;
  ServerId server{};
  /// Which answer of a lone server it is.
  std::size_t share = 0;
  Factor factor = Factor::one;
};

/// The answers that add up to one chunk of the description.
std::vector<DecodingStep> decoding_steps(const Scheme& scheme, std::size_t chunk);

/// For each chunk in the case's lines, the masks whose change alters those lines just as a change
/// of that chunk does.
std::map<std::size_t, Terms> absorbing_masks(const Description& scheme, const ProofCase& one);

}  // namespace dapac
