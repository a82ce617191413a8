#include "adversary/secrecy/measures/leak_space.hpp"

namespace dapac {

namespace {

/// What a guard does to a cheater, in the proof.
struct GuardRule {
  /// The attributes in which a message must have the user's values to get past it.
  ServerSet pinned{};
  Obstacle obstacle = Obstacle::own_check;
};

GuardRule rule_for(const Group& group) {
  return visit_cases(
      group.guard, [](Unguarded) { return GuardRule{}; },
      [&](Witness witness) {
        return GuardRule{group.server_set | only(witness.server), Obstacle::witness};
      },
      [](Lock lock) {
        return GuardRule{lock.servers, Obstacle::lock};
      });
}

}  // namespace

LeakSpace::LeakSpace(const Scheme& scheme, std::vector<ShareSource> sources)
    : scheme_(&scheme), sources_(std::move(sources)) {
  for (std::size_t source = 0; source < sources_.size(); ++source) {
    if (scheme.groups()[sources_[source].group].has<Witness>()) witnessed_ = source;
  }
  if (witnessed_) find_witnessed_reach();
}

LeakSpace LeakSpace::of_cheaters(const Scheme& scheme, Loophole loophole, ServerSet lacking) {
  std::vector<ShareSource> sources;
  for (const auto& group : scheme.groups()) {
    const auto guards = rule_for(group).pinned;
    const auto add = [&](ServerSet needed, ShareSource source) {
      if (((scheme.known_to(needed) | guards) & lacking) != ServerSet{}) return;
      source.pinned = (scheme.known_to(needed) & group.fixed) | guards;
      for (; source.share < group.shares.size(); ++source.share) sources.push_back(source);
    };
    if (!group.is_lone() && usable_loophole(scheme, loophole) != Loophole::none) {
      for (const auto server : group.servers) add(only(server), {group.number, server});
    } else if (group.ask.empty()) {
      add(group.server_set, {group.number, std::nullopt});
    } else {
      add({},
          {.group = group.number, .server = std::nullopt, .any_of = group.server_set - lacking});
    }
  }
  return {scheme, sources};
}

LeakSpace LeakSpace::of_honest_users(const Scheme& scheme, Loopholes loopholes) {
  // Without fresh pads, random coefficients sooner or later are those that a cheater would send.
  if (!loopholes.pads_are_fresh && !scheme.witnessed()) {
    return of_cheaters(scheme, loopholes.strongest);
  }
  // An honest user's rows for a group XOR to its own message alone. Lone servers answer it as they
  // would a cheater.
  auto sources = of_cheaters(scheme, Loophole::none).sources_;
  for (auto& source : sources) {
    if (!scheme.groups()[source.group].is_lone()) source.pinned = scheme.shape().all();
  }
  return {scheme, sources};
}

ServerSet LeakSpace::answering(std::size_t source, ServerSet differing) const {
  const auto& group = scheme_->groups()[sources_[source].group];
  return sources_[source].any_of.value_or(group.server_set) -
         (group.reads_all ? ServerSet{} : differing);
}

std::size_t LeakSpace::most_at_once(ServerSet differing) const {
  std::size_t count = 0;
  for (const auto source : reaching(differing)) {
    if (sources_[source].share > 0) continue;
    const auto& group = scheme_->groups()[sources_[source].group];
    count += sources_[source].server ? group.part_count()
                                     : group.cancellations(answering(source, differing)).size();
  }
  return count;
}

std::optional<Obstacle> LeakSpace::obstacle(std::size_t source, ServerSet differing) const {
  const auto blocked = sources_[source].pinned & differing;
  const auto& group = scheme_->groups()[sources_[source].group];
  // Pads cancel only among servers whose r are dependent.
  if (sources_[source].any_of && group.cancellations(answering(source, differing)).empty()) {
    return Obstacle::own_check;
  }
  if (blocked == ServerSet{}) {
    if (source == witnessed_ && !witnessed_reach_[raw(differing)]) return Obstacle::one_message;
    return std::nullopt;
  }
  const auto needed = sources_[source].any_of ? ServerSet{} : group.server_set;
  if ((blocked & group.fixed & scheme_->known_to(needed)) != ServerSet{}) {
    return Obstacle::own_check;
  }
  return rule_for(group).obstacle;
}

BinaryShare LeakSpace::share_in(std::size_t source, ServerSet differing) const {
  const auto vector = vector_of(source, differing);
  auto share = share_of(source);
  std::erase_if(share.masks, [&](std::size_t mask) { return !vector[mask]; });
  return share;
}

LeakSpace::Case LeakSpace::judge(ServerSet differing) const {
  Case found{differing, Case::Reason::leak, reaching(differing), dimension(differing)};
  if (found.gain > 0) return found;
  found.reason = reaches_a_chunk(differing) ? Case::Reason::masks_stay : Case::Reason::no_chunk;
  if (found.remaining.empty()) found.reason = Case::Reason::no_group;
  return found;
}

std::vector<std::size_t> LeakSpace::reaching(ServerSet differing) const {
  std::vector<std::size_t> sources;
  for (std::size_t source = 0; source < sources_.size(); ++source) {
    // What stops one share of a group stops the next.
    const bool follows = sources_[source].share > 0;
    if (follows ? !sources.empty() && sources.back() + 1 == source : reaches(source, differing)) {
      sources.push_back(source);
    }
  }
  return sources;
}

bool LeakSpace::reaches_a_chunk(ServerSet differing) const {
  return std::ranges::any_of(
      std::views::iota(std::size_t{0}, sources_.size()), [&](std::size_t source) {
        return !share_of(source).chunks.empty() && reaches(source, differing);
      });
}

Bits LeakSpace::vector_of(std::size_t source, ServerSet differing) const {
  Bits vector(first_source_ + sources_.size());
  const auto& share = share_of(source);
  // A mask that ignores one of these attributes comes an even number of times.
  for (const auto mask : share.masks) {
    vector[mask] = contains(scheme_->mask(mask).attributes, differing);
  }
  for (const auto chunk : share.chunks) vector.set(first_chunk_ + raw(chunk));
  return vector.set(first_source_ + source);
}

Subspace LeakSpace::block(ServerSet differing, std::optional<std::size_t> left_out) const {
  Subspace span;
  for (const auto source : reaching(differing)) {
    if (source == left_out) continue;
    const auto rest = span.coset_of(vector_of(source, differing));
    // A source that the earlier ones already give is left out. It would put a pivot among the
    // sources' bits, and reducing by that would swap sources that `sources_for` means to keep.
    if (rest.find_first() < first_source_) span.add(rest);
  }
  return span;
}

std::size_t LeakSpace::dimension(ServerSet differing) const {
  if (!reaches_a_chunk(differing)) return 0;
  // Under `any` there are no masks, and one source gives every chunk in turn.
  if (scheme_->users_pick_chunks()) return scheme_->chunk_count();
  const auto span = block(differing);
  // The basis vectors whose pivots are chunks span exactly the sums that have no mask.
  return static_cast<std::size_t>(
      std::distance(span.basis().lower_bound(first_chunk_), span.basis().end()));
}

std::vector<Bits> LeakSpace::gains(ServerSet differing) const {
  std::vector<Bits> basis;
  if (dimension(differing) == 0) return basis;
  const auto chunks = scheme_->chunk_count();
  Subspace reached;
  std::vector<Bits> candidates;
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    candidates.push_back(Bits(chunks).set(chunk));
  }
  if (scheme_->users_pick_chunks()) return candidates;
  const auto span = block(differing);
  for (const auto& [pivot, vector] : span.basis()) {
    if (pivot < first_chunk_) continue;
    candidates.push_back(vector >> first_chunk_);
    candidates.back().resize(chunks);
    reached.add(candidates.back());
  }
  // The single chunks stand first among the candidates, so each that can be had alone is taken. The
  // block's own vectors then complete the basis.
  Subspace taken;
  for (const auto& candidate : candidates) {
    if (reached.coset_of(candidate).any() || taken.coset_of(candidate).none()) continue;
    taken.add(basis.emplace_back(candidate));
  }
  return basis;
}

std::optional<Bits> LeakSpace::sources_for(ServerSet differing, const Bits& chunks,
                                           const Bits& near) const {
  // Start from the sum of `near`, and let the block make up the difference from `chunks`. Each
  // source that the reduction adds flips its own bit, so those bits end as the answer.
  Bits wanted(first_source_ + sources_.size());
  for_each_one(chunks, [&](std::size_t chunk) { wanted.set(first_chunk_ + chunk); });
  for_each_one(near, [&](std::size_t source) { wanted ^= vector_of(source, differing); });
  // A witnessed pair gives only one message, so every block of a theft must use it alike. The
  // reduction may therefore neither add that source nor take it out.
  const auto kept = near.empty() ? std::nullopt : witnessed_;
  auto rest = block(differing, kept).coset_of(wanted);
  // No mask may be left. No chunk may either, unless the witnessed source brings it.
  if (rest.find_first() < (kept && near[*kept] ? first_chunk_ : first_source_)) return std::nullopt;
  rest >>= first_source_;
  rest.resize(sources_.size());
  return rest;
}

LeakSpace::Totals LeakSpace::totals(const ProgressHook& progress) const {
  const auto& shape = scheme_->shape();
  const auto end = raw(shape.all()) + 1;
  std::uint64_t chunks = 0;
  std::optional<ServerSet> nearest;
  // The empty set stands for the user's own message, which is no leak.
  for (std::uint64_t bits = 1; bits < end; ++bits) {
    const auto differing = as<ServerSet>(bits);
    if (progress && bits % 4096 == 0) progress("deciding what can leak", bits, end);
    if (!reaches_a_chunk(differing)) {
      // The sets that follow add only lower attributes, and so reach nothing either.
      bits |= bits - 1;
      continue;
    }
    auto gained = judge(differing).gain;
    if (gained > 0 && (!nearest || members(differing).size() < members(*nearest).size())) {
      nearest = differing;
    }
    // Each choice of another value in each attribute has a block like this, and those blocks share
    // no unknown.
    for (const auto attribute : members(differing)) gained *= shape.size(attribute) - 1;
    chunks += gained;
  }
  return {{chunks, scheme_->chunk_count()}, nearest};
}

WorstTheft theft_bound(const Scheme& scheme, Loophole loophole) {
  loophole = usable_loophole(scheme, loophole);
  const auto ever = LeakSpace::of_cheaters(scheme, loophole);
  // Reused pads are new to a user in its first retrieval.
  const auto at_once =
      LeakSpace::of_cheaters(scheme, loophole == Loophole::reused_pads ? Loophole::none : loophole);
  std::size_t most_at_once = 0;
  std::size_t most_ever = 0;
  // Each attribute in common opens more sources, so the best targets differ in just one.
  for (const auto attribute : scheme.shape().servers()) {
    auto chunks = at_once.gains(only(attribute)).size();
    // A server takes one row of a type, so a source gives at most one chunk's worth of the target
    // in a retrieval.
    if (!allows_repeats(loophole)) {
      chunks = std::min(chunks, at_once.most_at_once(only(attribute)));
    }
    most_at_once = std::max(most_at_once, chunks);
    most_ever = std::max(most_ever, ever.gains(only(attribute)).size());
  }
  return {{most_at_once, scheme.chunk_count()}, {most_ever, scheme.chunk_count()}};
}

}  // namespace dapac
