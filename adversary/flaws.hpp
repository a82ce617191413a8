#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>

#include "adversary/secrecy/measures/leak_space.hpp"
#include "protocol/query_builder.hpp"
#include "protocol/safeguards.hpp"

namespace dapac {

/// Each has one row in the table in flaws.cpp.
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
  split_retrievals,
  unrouted_replicas,
};
constexpr std::size_t flaw_count = 12;
std::array<std::string_view, flaw_count> keywords(Flaw tag);

/// A flaw of the users costs privacy. One of the servers costs secrecy.
bool is_of_users(Flaw flaw);
/// Whether it can give more to those who hold several policies' credentials, together or in turn,
/// or who ask several replicas. The proof covers no such flaw, and beside a witness no flaw of the
/// servers at all.
bool is_outside_proof(Flaw flaw, const Scheme& scheme);

/// The code that users and servers run. It is public, so cheaters know its loopholes.
struct PublicCode {
  Client client = build_queries;
  Safeguards safeguards;
  Loopholes loopholes;

  [[nodiscard]] bool has_sound_client() const {
    const auto* function = client.target<decltype(&build_queries)>();
    return function != nullptr && *function == build_queries;
  }
};
PublicCode code_with(std::span<const Flaw> flaws);

/// Why `flaw` would change nothing under this scheme and beside the other flaws, if so.
std::optional<std::string> why_pointless(Flaw flaw, std::span<const Flaw> all, const Scheme& scheme,
                                         ServerSet replicated = {});

}  // namespace dapac
