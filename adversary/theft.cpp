#include "adversary/theft.hpp"

namespace dapac {
namespace {

/// The messages whose shares each tap must give.
using Picks = std::map<std::size_t, std::vector<Policy>>;

std::vector<Ask> asks_for(const Burglary& burglary, const Picks& picks, ChunkIndex chunk) {
  const auto& scheme = burglary.scheme;
  std::vector<Ask> asks;
  for (const auto& [number, messages] : picks) {
    const auto& tap = burglary.space.taps()[number];
    const auto& group = scheme.groups()[tap.group];
    std::map<Type, std::vector<Policy>> by_type;
    for (const auto message : messages) by_type[scheme.type_of(group, message)].push_back(message);
    for (const auto& [type, picked] : by_type) {
      const auto server = tap.server.value_or(group.servers.back());
      if (group.is_lone()) {
        if (picked.size() % 2 == 1) asks.push_back({server, type, {}, {}});
        continue;
      }
      asks.push_back({server, type, picked, chunk});
      // Rows that pick nothing bring the pads that hide this one.
      for (const auto other : group.servers) {
        const bool needed =
            tap.server ? other == server && allows_repeats(burglary.loophole) : other != server;
        if (needed) asks.push_back({other, type, {}, {}});
      }
    }
  }
  std::ranges::sort(asks);
  return asks;
}

/// Subsets of `differing` are numbered by which of its members they hold.
ServerSet subset(ServerSet differing, std::size_t number) {
  ServerSet set{};
  for (const auto attribute : members(differing)) {
    if (number % 2 == 1) set = set | only(attribute);
    number /= 2;
  }
  return set;
}

/// The taps for each block inside `differing`, or nothing if one of them lacks these chunks.
std::optional<std::vector<Bits>> taps_by_block(const LeakSpace& space, ServerSet differing,
                                               const Bits& chunks, const Bits& top) {
  std::vector<Bits> taps(std::size_t{1} << members(differing).size());
  for (std::size_t block = 0; block < taps.size(); ++block) {
    auto found = space.taps_for(subset(differing, block), chunks, top);
    if (!found) return std::nullopt;
    taps[block] = std::move(*found);
  }
  return taps;
}

}  // namespace

Row row_of(const Scheme& scheme, const Ask& ask) {
  const auto& group = scheme.group_of(ask.type);
  Row row{ask.type, Bits(group.coefficient_count), {}};
  if (scheme.users_pick_chunks()) row.chunks.resize(group.coefficient_count);
  for (const auto message : ask.picked) {
    row.coefficients.set(group.position_of(message));
    if (scheme.users_pick_chunks()) row.chunks[group.position_of(message)] = ask.chunk;
  }
  return row;
}

std::vector<Theft> Burglary::ways_to_steal(Policy target, const Bits& chunks,
                                           bool own_known) const {
  const auto& shape = scheme.shape();
  const auto differing = shape.differing(own, target);
  std::vector<Theft> ways;
  if (scheme.users_pick_chunks()) {
    const auto chunk = as<ChunkIndex>(chunks.find_first());
    for (const auto tap : space.reaching(differing)) {
      ways.push_back({asks_for(*this, {{tap, {target}}}, chunk), {{target, chunk}}});
    }
    return ways;
  }

  own_known = own_known && target != own;
  // A message is the sum of the blocks inside its differences, and a block is the sum of its
  // corners.
  const auto top = space.taps_for(differing, chunks, {}).value();
  const auto corners = std::size_t{1} << members(differing).size();
  auto by_block = taps_by_block(space, differing, chunks, top);
  auto taps = by_block.value_or(std::vector(corners, top));
  if (by_block) {
    if (own_known) taps[0].reset();
    for (std::size_t bit = 1; bit < corners; bit *= 2) {
      for (std::size_t corner = 0; corner < corners; ++corner) {
        if ((corner & bit) == 0) taps[corner] ^= taps[corner | bit];
      }
    }
  }
  Picks picks;
  ChunkSum gain;
  for (std::size_t corner = 0; corner < corners; ++corner) {
    auto message = own;
    for (const auto attribute : members(subset(differing, corner))) {
      message = shape.with(message, attribute, shape.value(target, attribute));
    }
    for_each_one(taps[corner], [&](std::size_t tap) { picks[tap].push_back(message); });
    const bool stays = !by_block || message == target || (own_known && message == own);
    if (!stays) continue;
    for_each_one(chunks, [&](std::size_t chunk) {
      gain.push_back({message, as<ChunkIndex>(chunk)});
    });
  }
  std::ranges::sort(gain);
  return {{asks_for(*this, picks, {}), gain}};
}

std::optional<Plot> find_plot(const Scheme& scheme, Loophole loophole, Policy user) {
  const auto& shape = scheme.shape();
  for (const auto way_in : {Loophole::none, loophole}) {
    const Burglary burglary(scheme, way_in, user);
    const auto nearest = burglary.space.totals().nearest;
    if (!nearest) {
      if (way_in == loophole) break;
      continue;
    }
    auto target = user;
    for (const auto attribute : members(*nearest)) {
      target =
          shape.with(target, attribute,
                     as<Value>((raw(shape.value(user, attribute)) + 1) % shape.size(attribute)));
    }
    std::vector<Theft> thefts;
    for (const auto& chunks : burglary.space.gains(*nearest)) {
      thefts.push_back(burglary.ways_to_steal(target, chunks, false).front());
    }
    const auto size = [](const Theft& theft) {
      return std::pair(theft.gain.size(), theft.asks.size());
    };
    return Plot{user, target, way_in, std::ranges::min(thefts, {}, size)};
  }
  return std::nullopt;
}

}  // namespace dapac
