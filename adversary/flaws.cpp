#include "adversary/flaws.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dapac {
namespace {

/// Passes everything on. Each flaw of the user overrides one thing.
class ForwardedRandomness : public UserRandomness {
 public:
  explicit ForwardedRandomness(UserRandomness& fair) : fair_(fair) {}
  Bits flip_coins(std::size_t count) override { return fair_.flip_coins(count); }
  ChunkIndex permute(Policy message, std::size_t slot) override {
    return fair_.permute(message, slot);
  }

 private:
  UserRandomness& fair_;
};

struct SharedPermutation final : ForwardedRandomness {
  using ForwardedRandomness::ForwardedRandomness;
  ChunkIndex permute(Policy /*message*/, std::size_t slot) override {
    return ForwardedRandomness::permute(Policy{0}, slot);
  }
};

struct NoPermutation final : ForwardedRandomness {
  using ForwardedRandomness::ForwardedRandomness;
  ChunkIndex permute(Policy /*message*/, std::size_t slot) override { return as<ChunkIndex>(slot); }
};

/// A coin is 1 with probability 1/4.
struct BiasedCoins final : ForwardedRandomness {
  using ForwardedRandomness::ForwardedRandomness;
  Bits flip_coins(std::size_t count) override {
    auto coins = ForwardedRandomness::flip_coins(count);
    coins &= ForwardedRandomness::flip_coins(count);
    return coins;
  }
};

template <class Part>
void draw_through(PublicCode& code) {
  code.client = [client = code.client](const Scheme& scheme, Policy wanted, UserRandomness& fair) {
    Part flawed(fair);
    return client(scheme, wanted, flawed);
  };
}

std::optional<RetrievalId> never(RetrievalId /*retrieval*/) { return std::nullopt; }
std::optional<RetrievalId> always_the_same(RetrievalId /*retrieval*/) { return RetrievalId{}; }
std::optional<RetrievalId> by_sequence_alone(RetrievalId retrieval) {
  return RetrievalId{Holder{}, retrieval.sequence, retrieval.route};
}
std::optional<RetrievalId> without_route(RetrievalId retrieval) {
  return RetrievalId{retrieval.holder, retrieval.sequence};
}

void skip_type_check(PublicCode& code) {
  code.safeguards.types_allowed = [](std::span<TypePart> /*types*/) { return true; };
}
void skip_replay_check(PublicCode& code) {
  code.safeguards.may_follow = [](const Answered& /*last*/, const Answered& /*next*/) {
    return true;
  };
}
void skip_revocation(PublicCode& code) {
  code.safeguards.is_revoked = [](const Revocations& /*list*/, Claim /*claim*/) { return false; };
  code.loopholes.revocation_holds = false;
}
void skip_closing(PublicCode& code) {
  code.safeguards.is_closed = [](const ClosedNumbers& /*closed*/, RetrievalId /*retrieval*/) {
    return false;
  };
}
void drop_pads(PublicCode& code) { code.safeguards.name_pads = never; }
void reuse_masks(PublicCode& code) { code.safeguards.name_masks = always_the_same; }
template <Naming Name>
void name_pads_and_masks(PublicCode& code) {
  code.safeguards.name_pads = code.safeguards.name_masks = Name;
}

enum class Side : std::uint8_t { users, servers };
/// What a scheme must have for a flaw to change anything.
enum class Needs : std::uint8_t { nothing, indices, coefficients, masks, pads_or_masks };
enum class Proof : std::uint8_t { covers_it, leaves_it_out };

struct FlawRow {
  std::string_view keyword;
  void (*plant)(PublicCode&);
  Side side;
  Needs needs;
  Proof proof = Proof::covers_it;
  Loophole loophole = Loophole::none;
  /// Graver flaws that replace the same part.
  std::vector<Flaw> replaced_by{};
};

const FlawRow& row_for(Flaw flaw) {
  using enum Side;
  using enum Needs;
  using enum Proof;
  // clang-format off
  static const std::array<FlawRow, flaw_count> table{{
    {"shared-permutation",  draw_through<SharedPermutation>, users, indices, covers_it, Loophole::none,
     {Flaw::no_permutation}},
    {"no-permutation",      draw_through<NoPermutation>,     users, indices},
    {"biased-coefficients", draw_through<BiasedCoins>,       users, coefficients},
    {"no-type-check",       skip_type_check,   servers, coefficients, covers_it, Loophole::repeated_types},
    {"no-replay-check",     skip_replay_check, servers, coefficients, covers_it, Loophole::repeated_queries},
    {"no-pads",             drop_pads,         servers, coefficients, covers_it, Loophole::no_pads},
    {"reused-pads",         name_pads_and_masks<always_the_same>,   servers, pads_or_masks, leaves_it_out,
     Loophole::reused_pads, {Flaw::no_pads}},
    {"unbound-pads",        name_pads_and_masks<by_sequence_alone>, servers, pads_or_masks, leaves_it_out,
     Loophole::none, {Flaw::no_pads, Flaw::reused_pads}},
    {"reused-masks",        reuse_masks,       servers, masks,   leaves_it_out, Loophole::none, {Flaw::reused_pads}},
    {"no-revocation",       skip_revocation,   servers, nothing, leaves_it_out},
    {"split-retrievals",    skip_closing,      servers, pads_or_masks, leaves_it_out},
    {"unrouted-replicas",   name_pads_and_masks<without_route>,     servers, pads_or_masks, leaves_it_out,
     Loophole::none, {Flaw::no_pads, Flaw::reused_pads, Flaw::unbound_pads, Flaw::reused_masks}},
  }};
  // clang-format on
  return table.at(raw(flaw));
}

std::optional<std::string_view> lack_of(Needs needs, const Scheme& scheme) {
  if (needs == Needs::indices && !scheme.users_pick_chunks()) return "no chunk indices to permute";
  if (needs == Needs::masks && !scheme.has_masks()) return "no masks here";
  if (!scheme.has_pads() &&
      (needs == Needs::coefficients || (needs == Needs::pads_or_masks && !scheme.has_masks()))) {
    return "only lone servers, which take no coefficients and add no pads";
  }
  return std::nullopt;
}

}  // namespace

std::array<std::string_view, flaw_count> keywords(Flaw /*tag*/) {
  std::array<std::string_view, flaw_count> words;
  for (const auto flaw : each<Flaw>(flaw_count)) words.at(raw(flaw)) = row_for(flaw).keyword;
  return words;
}

bool is_of_users(Flaw flaw) { return row_for(flaw).side == Side::users; }

bool is_outside_proof(Flaw flaw, const Scheme& scheme) {
  return row_for(flaw).proof == Proof::leaves_it_out ||
         (scheme.witnessed() != nullptr && !is_of_users(flaw));
}

PublicCode code_with(std::span<const Flaw> flaws) {
  PublicCode code;
  // In the table's order, so that the order of the list does not matter.
  for (const auto flaw : each<Flaw>(flaw_count)) {
    if (std::ranges::count(flaws, flaw) == 0) continue;
    row_for(flaw).plant(code);
    code.loopholes.add(row_for(flaw).loophole);
  }
  return code;
}

std::optional<std::string> why_pointless(Flaw flaw, std::span<const Flaw> all, const Scheme& scheme,
                                         ServerSet replicated) {
  const auto& row = row_for(flaw);
  if (flaw == Flaw::unrouted_replicas && (replicated & scheme.asked()) == ServerSet{}) {
    return fmt::format("{} would have no effect: no server that is asked has several `replicas`",
                       row.keyword);
  }
  if (const auto lack = lack_of(row.needs, scheme)) {
    return fmt::format("{} would have no effect: {} has {}", row.keyword, scheme.name(), *lack);
  }
  const auto graver = std::ranges::find_first_of(row.replaced_by, all);
  if (graver == row.replaced_by.end()) return std::nullopt;
  return fmt::format("{} would have no effect: {} replaces the same part", row.keyword,
                     keyword(*graver));
}

}  // namespace dapac
