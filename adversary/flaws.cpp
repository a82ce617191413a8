#include "adversary/flaws.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace dapac {
namespace {

/// Passes everything on. Each flaw of the user overrides one thing.
class Relay : public Chance {
 public:
  explicit Relay(Chance& fair) : fair_(fair) {}
  Bits flip_coins(std::size_t count) override { return fair_.flip_coins(count); }
  ChunkIndex permute(Policy message, std::size_t slot) override {
    return fair_.permute(message, slot);
  }

 private:
  Chance& fair_;
};

struct SharedPermutation final : Relay {
  using Relay::Relay;
  ChunkIndex permute(Policy /*message*/, std::size_t slot) override {
    return Relay::permute(Policy{0}, slot);
  }
};

struct NoPermutation final : Relay {
  using Relay::Relay;
  ChunkIndex permute(Policy /*message*/, std::size_t slot) override { return as<ChunkIndex>(slot); }
};

/// A coin is 1 with probability 1/4.
struct BiasedCoins final : Relay {
  using Relay::Relay;
  Bits flip_coins(std::size_t count) override {
    auto coins = Relay::flip_coins(count);
    coins &= Relay::flip_coins(count);
    return coins;
  }
};

template <class Part>
Client drawing_through(Client client) {
  return [client = std::move(client)](const Scheme& scheme, Policy wanted, Chance& fair) {
    Part flawed(fair);
    return client(scheme, wanted, flawed);
  };
}

std::optional<RetrievalId> never(RetrievalId /*retrieval*/) { return std::nullopt; }
std::optional<RetrievalId> always_the_same(RetrievalId /*retrieval*/) { return RetrievalId{}; }
std::optional<RetrievalId> by_sequence_alone(RetrievalId retrieval) {
  return RetrievalId{Holder{}, retrieval.sequence};
}

void plant(Flaw flaw, Software& software) {
  auto& [client, safeguards] = software;
  switch (flaw) {
    case Flaw::shared_permutation:
      client = drawing_through<SharedPermutation>(client);
      break;
    case Flaw::no_permutation:
      client = drawing_through<NoPermutation>(client);
      break;
    case Flaw::biased_coefficients:
      client = drawing_through<BiasedCoins>(client);
      break;
    case Flaw::no_type_check:
      safeguards.types_allowed = [](std::span<Type> /*types*/) { return true; };
      break;
    case Flaw::no_replay_check:
      safeguards.may_follow = [](const Answered& /*last*/, const Answered& /*next*/) {
        return true;
      };
      break;
    case Flaw::no_pads:
      safeguards.name_pads = never;
      break;
    case Flaw::reused_pads:
      safeguards.name_pads = safeguards.name_masks = always_the_same;
      break;
    case Flaw::unbound_pads:
      safeguards.name_pads = safeguards.name_masks = by_sequence_alone;
      break;
    case Flaw::no_revocation:
      safeguards.is_revoked = [](const Revocations& /*revocations*/, Claim /*claim*/) {
        return false;
      };
      break;
    case Flaw::reused_masks:
      safeguards.name_masks = always_the_same;
      break;
  }
}

}  // namespace

Software software_with(std::span<const Flaw> flaws) {
  Software software;
  // In the enum's order, so that the order of the list does not matter.
  for (const auto flaw : each<Flaw>(keywords(Flaw{}).size())) {
    if (std::ranges::find(flaws, flaw) != flaws.end()) plant(flaw, software);
  }
  return software;
}

std::optional<std::string> why_pointless(Flaw flaw, std::span<const Flaw> all,
                                         const Scheme& scheme) {
  const auto because = [&](std::string_view reason) {
    return fmt::format("{} would have no effect: {}", keyword(flaw), reason);
  };
  const bool about_indices = flaw == Flaw::shared_permutation || flaw == Flaw::no_permutation;
  if (about_indices && !scheme.users_pick_chunks()) {
    return because(fmt::format("{} has no chunk indices to permute", scheme.name()));
  }
  if (flaw == Flaw::reused_masks && !scheme.has_masks()) {
    return because(scheme.name() + " has no masks here");
  }
  const bool about_masks =
      flaw == Flaw::reused_masks || flaw == Flaw::reused_pads || flaw == Flaw::unbound_pads;
  if (!scheme.has_pads() && flaw != Flaw::no_revocation && !(about_masks && scheme.has_masks())) {
    return because(scheme.name() +
                   " has only lone servers, which take no coefficients and add no pads");
  }
  constexpr auto overridden = std::to_array<std::pair<Flaw, Flaw>>({
      {Flaw::shared_permutation, Flaw::no_permutation},
      {Flaw::reused_pads, Flaw::no_pads},
      {Flaw::unbound_pads, Flaw::no_pads},
      {Flaw::unbound_pads, Flaw::reused_pads},
      {Flaw::reused_masks, Flaw::reused_pads},
  });
  for (const auto& [lesser, graver] : overridden) {
    if (flaw == lesser && std::ranges::find(all, graver) != all.end()) {
      return because(fmt::format("{} replaces the same part", keyword(graver)));
    }
  }
  return std::nullopt;
}

}  // namespace dapac
