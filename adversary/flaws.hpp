#pragma once

#include <optional>
#include <string>

#include "protocol/query_builder.hpp"
#include "protocol/safeguards.hpp"

namespace dapac {

enum class Flaw : std::uint8_t {
  shared_permutation,
  no_permutation,
  biased_coefficients,
  no_type_check,
  no_replay_check,
  no_pads,
  reused_pads,
  unbound_pads,
  reused_masks,
  no_revocation,
};

constexpr auto keywords(Flaw /*tag*/) {
  return std::to_array<std::string_view>({"shared-permutation", "no-permutation",
                                          "biased-coefficients", "no-type-check", "no-replay-check",
                                          "no-pads", "reused-pads", "unbound-pads", "reused-masks",
                                          "no-revocation"});
}

/// A flaw of the users costs privacy. One of the servers costs secrecy.
constexpr bool is_of_users(Flaw flaw) { return flaw <= Flaw::biased_coefficients; }

/// The code that users and servers run.
struct Software {
  Client client = build_queries;
  Safeguards safeguards;
};

Software software_with(std::span<const Flaw> flaws);

/// Why `flaw` would change nothing under this scheme and beside the other flaws, if so.
std::optional<std::string> why_pointless(Flaw flaw, std::span<const Flaw> all,
                                         const Scheme& scheme);

/// Whether it can give more to those who hold several policies' credentials, together or in turn.
constexpr bool rewards_more_credentials(Flaw flaw) {
  return flaw == Flaw::reused_pads || flaw == Flaw::unbound_pads || flaw == Flaw::reused_masks ||
         flaw == Flaw::no_revocation;
}

}  // namespace dapac
