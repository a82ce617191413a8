#include "adversary/secrecy/attack_planner.hpp"

#include "protocol/witness.hpp"

namespace dapac {
namespace {

/// The messages whose shares each source must give.
using Picks = std::map<std::size_t, std::vector<Policy>>;

/// Rows of one type whose answers XOR to the picked shares. Where several sets of answers cancel
/// their pads, `way` chooses among them, so that several thefts can share a retrieval.
void request_shares(const AttackPlanner& planner, std::size_t source_number, RowRequest picking,
                    std::size_t way, std::vector<RowRequest>& requests) {
  const auto& source = planner.space.sources()[source_number];
  const auto& group = planner.scheme.groups()[source.group];
  // Rows that pick nothing bring the pads that hide the one that picks.
  const auto add_blank = [&](ServerId server, Part part) {
    requests.push_back({.server = server, .type = picking.type, .picked = {}, .part = part});
  };
  if (source.server) {
    picking.server = *source.server;
    picking.part = as<Part>(way % group.part_count());
    if (allows_repeats(planner.loophole)) add_blank(picking.server, picking.part);
  } else {
    const auto differing =
        planner.scheme.shape().differing(planner.own, picking.type.member) & group.fixed;
    const auto cancellations =
        group.cancellations(planner.space.answering(source_number, differing));
    auto asks = cancellations.at(way % cancellations.size()).asks;
    picking.server = group.asks[asks.back()].server;
    picking.part = group.asks[asks.back()].part;
    asks.pop_back();
    for (const auto at : asks) add_blank(group.asks[at].server, group.asks[at].part);
  }
  requests.push_back(std::move(picking));
}

std::vector<RowRequest> requests_for(const AttackPlanner& planner, const Picks& picks,
                                     ChunkIndex chunk, std::size_t way = 0) {
  const auto& scheme = planner.scheme;
  ServerSet lockers{};
  // One row can pick several shares of a group, so sources go by the group's first.
  std::map<std::pair<std::size_t, Type>, RowRequest> by_type;
  for (const auto& [number, messages] : picks) {
    const auto& source = planner.space.sources()[number];
    const auto& group = scheme.groups()[source.group];
    for (const auto message : messages) {
      const auto type = scheme.type_of(group, message);
      by_type.try_emplace({number - source.share, type}, RowRequest{{}, type, {}, chunk})
          .first->second.picked.emplace_back(message, source.share);
    }
  }
  std::vector<RowRequest> requests;
  for (const auto& [key, picking] : by_type) {
    const auto& group = scheme.group_of(picking.type);
    visit_cases(
        group.guard, [](Unguarded) {},
        [&, &picked = picking.picked](Witness witness) {
          requests.push_back({witness.server, {}, picked, {}, RowRequest::Asks::stamp});
        },
        [&](Lock lock) { lockers = lockers | lock.servers; });
    if (!group.is_lone()) {
      request_shares(planner, key.first, picking, way, requests);
      continue;
    }
    // A lone server's share is the same for all messages of a type, so pairs of them cancel.
    auto parts =
        transformed(picking.picked, [](const auto& pick) { return as<Part>(pick.second); });
    cancel_pairs(parts);
    for (const auto part : parts) {
      requests.push_back(
          {.server = group.servers[0], .type = picking.type, .picked = {}, .part = part});
    }
  }
  for (const auto server : members(lockers)) {
    requests.push_back({server, {}, {}, {}, RowRequest::Asks::key});
  }
  std::ranges::sort(requests);
  return requests;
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

/// The sources for each block inside `differing`, or nothing if one of them lacks these chunks.
std::optional<std::vector<Bits>> sources_by_block(const LeakSpace& space, ServerSet differing,
                                                  const Bits& chunks, const Bits& top) {
  std::vector<Bits> sources(std::size_t{1} << members(differing).size());
  for (std::size_t block = 0; block < sources.size(); ++block) {
    auto found = space.sources_for(subset(differing, block), chunks, top);
    if (!found) return std::nullopt;
    sources[block] = std::move(*found);
  }
  return sources;
}

Row row_for(const Scheme& scheme, const RowRequest& request) {
  const auto& [server, type, picked, chunk, asks, part] = request;
  // A random shift only hides the position from the servers, so an attack always uses 0.
  if (asks == RowRequest::Asks::stamp) {
    return Row::for_stamp(stamp_at(scheme.witnessed()->position_of(picked.at(0).first), Shift{0}));
  }
  const auto& group = scheme.group_of(type);
  Row row{.type = type, .coefficients = Bits(group.coefficient_count), .chunks = {}, .part = part};
  if (group.has<Witness>()) row.shift = Shift{0};
  if (scheme.users_pick_chunks()) row.chunks.resize(group.coefficient_count);
  for (const auto& [message, share] : picked) {
    row.coefficients.set(group.coefficient_of(message, share));
    if (scheme.users_pick_chunks()) row.chunks[group.position_of(message)] = chunk;
  }
  return row;
}

}  // namespace

std::vector<std::map<ServerId, Rows>> queries_for(const Scheme& scheme,
                                                  std::span<const RowRequest> requests,
                                                  Loophole loophole) {
  std::vector<std::map<ServerId, Rows>> turns;
  std::map<RowRequest::Slot, std::size_t> earlier;
  for (const auto& request : requests) {
    const auto turn = loophole == Loophole::repeated_queries ? earlier[request.slot()]++ : 0;
    if (turn == turns.size()) turns.emplace_back();
    // A key needs no row, since it comes with any answer.
    auto& rows = turns[turn][request.server];
    if (request.asks != RowRequest::Asks::key) rows.push_back(row_for(scheme, request));
  }
  return turns;
}

std::vector<LeakingRows> AttackPlanner::ways_to_steal(Policy target, const Bits& chunks,
                                                      bool own_known) const {
  const auto& shape = scheme.shape();
  const auto differing = shape.differing(own, target);
  std::vector<LeakingRows> ways;
  if (scheme.users_pick_chunks()) {
    const auto chunk = as<ChunkIndex>(chunks.find_first());
    for (const auto source : space.reaching(differing)) {
      ways.push_back({requests_for(*this, {{source, {target}}}, chunk), {{target, chunk}}});
    }
    return ways;
  }

  // A message is the sum of the blocks inside its differences, and a block is the sum of its
  // corners.
  const auto top = space.sources_for(differing, chunks, {}).value();
  const auto corners = std::size_t{1} << members(differing).size();
  auto by_block = sources_by_block(space, differing, chunks, top);
  // If some smaller block lacks these chunks, the target cannot be had alone. The top block's
  // sources then pick every corner, which gives the XOR of all of those messages.
  auto sources = by_block.value_or(std::vector(corners, top));
  if (by_block) {
    // A witnessed pair could not pick the user's message beside the target.
    if (own_known && target != own && !(space.witnessed() && top[*space.witnessed()])) {
      sources[0].reset();
    }
    // Turn the sources of each block into those of each corner. A corner lies in every block whose
    // set contains its own, so it gets the XOR over those supersets.
    for (std::size_t bit = 1; bit < corners; bit *= 2) {
      for (std::size_t corner = 0; corner < corners; ++corner) {
        if ((corner & bit) == 0) sources[corner] ^= sources[corner | bit];
      }
    }
  }
  Picks picks;
  ChunkSum gain;
  for (std::size_t corner = 0; corner < corners; ++corner) {
    const auto message = shape.with(own, subset(differing, corner), target);
    for_each_one(sources[corner], [&](std::size_t source) {
      picks[source].push_back(message);
      const auto& served = space.sources()[source];
      for (const auto chunk : scheme.groups()[served.group].shares[served.share].chunks) {
        gain.push_back({message, chunk});
      }
    });
  }
  cancel_pairs(gain);
  std::size_t way_count = 1;
  for (const auto& pick : picks) {
    const auto& group = scheme.groups()[space.sources()[pick.first].group];
    if (!group.is_lone()) {
      way_count = std::max(way_count, group.ask.empty() ? group.part_count() : group.asks.size());
    }
  }
  for (std::size_t way = 0; way < way_count; ++way) {
    ways.push_back({requests_for(*this, picks, {}, way), gain});
  }
  return ways;
}

std::optional<PlannedAttack> smallest_attack(const Scheme& scheme, Loophole loophole, Policy user) {
  const auto& shape = scheme.shape();
  loophole = usable_loophole(scheme, loophole);
  for (const auto used_loophole : {Loophole::none, loophole}) {
    const AttackPlanner planner(scheme, used_loophole, user);
    const auto nearest = planner.space.totals().nearest;
    if (!nearest) {
      if (used_loophole == loophole) break;
      continue;
    }
    auto target = user;
    for (const auto attribute : members(*nearest)) {
      target =
          shape.with(target, attribute,
                     as<Value>((raw(shape.value(user, attribute)) + 1) % shape.size(attribute)));
    }
    const auto ways = transformed(planner.space.gains(*nearest), [&](const Bits& chunks) {
      return planner.ways_to_steal(target, chunks, false).front();
    });
    const auto size = [](const LeakingRows& leaking) {
      return std::pair(leaking.gain.size(), leaking.requests.size());
    };
    return PlannedAttack{user, target, used_loophole, std::ranges::min(ways, {}, size)};
  }
  return std::nullopt;
}

}  // namespace dapac
