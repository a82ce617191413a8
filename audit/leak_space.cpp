#include "audit/leak_space.hpp"

namespace dapac {

LeakSpace LeakSpace::of_cheaters(const Scheme& scheme, Loophole loophole, ServerSet lacking) {
  std::vector<ShareSource> sources;
  for (const auto& group : scheme.groups()) {
    if (group.is_lone() || loophole == Loophole::none) {
      sources.push_back({group.number, std::nullopt, scheme.known_to(group.server_set)});
      continue;
    }
    for (const auto server : group.servers) {
      sources.push_back({group.number, server, scheme.known_to(only(server))});
    }
  }
  std::erase_if(
      sources, [&](const ShareSource& source) { return (source.pinned & lacking) != ServerSet{}; });
  return {scheme, sources};
}

LeakSpace LeakSpace::of_honest_users(const Scheme& scheme, Loopholes loopholes) {
  // Without fresh pads, random coefficients sooner or later are those that a cheater would send.
  if (!loopholes.pads_are_fresh) return of_cheaters(scheme, loopholes.strongest);
  auto sources = of_cheaters(scheme, Loophole::none).sources_;
  for (auto& source : sources) {
    if (!scheme.groups()[source.group].is_lone()) source.pinned = scheme.shape().all();
  }
  return {scheme, sources};
}

std::vector<std::size_t> LeakSpace::reaching(ServerSet differing) const {
  std::vector<std::size_t> sources;
  for (std::size_t source = 0; source < sources_.size(); ++source) {
    if ((sources_[source].pinned & differing) == ServerSet{}) sources.push_back(source);
  }
  return sources;
}

bool LeakSpace::reaches_a_chunk(ServerSet differing) const {
  return std::ranges::any_of(sources_, [&](const ShareSource& source) {
    return (source.pinned & differing) == ServerSet{} &&
           !scheme_->share(source.group).chunks.empty();
  });
}

Bits LeakSpace::vector_of(std::size_t source, ServerSet differing) const {
  Bits vector(first_source_ + sources_.size());
  const auto& share = scheme_->share(sources_[source].group);
  // A mask that ignores one of these attributes comes an even number of times.
  for (const auto mask : share.masks) {
    vector[mask] = contains(scheme_->description().masks[mask].attributes, differing);
  }
  for (const auto chunk : share.chunks) vector.set(first_chunk_ + raw(chunk));
  return vector.set(first_source_ + source);
}

Subspace LeakSpace::block(ServerSet differing) const {
  Subspace span;
  for (const auto source : reaching(differing)) {
    const auto rest = span.coset_of(vector_of(source, differing));
    if (rest.find_first() < first_source_) span.add(rest);
  }
  return span;
}

std::size_t LeakSpace::dimension(ServerSet differing) const {
  if (!reaches_a_chunk(differing)) return 0;
  if (scheme_->users_pick_chunks()) return scheme_->chunk_count();
  const auto span = block(differing);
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
  Subspace taken;
  for (const auto& candidate : candidates) {
    if (reached.coset_of(candidate).any() || taken.coset_of(candidate).none()) continue;
    taken.add(basis.emplace_back(candidate));
  }
  return basis;
}

std::optional<Bits> LeakSpace::sources_for(ServerSet differing, const Bits& chunks,
                                           const Bits& near) const {
  Bits wanted(first_source_ + sources_.size());
  for_each_one(chunks, [&](std::size_t chunk) { wanted.set(first_chunk_ + chunk); });
  for_each_one(near, [&](std::size_t source) { wanted ^= vector_of(source, differing); });
  auto rest = block(differing).coset_of(wanted);
  if (rest.find_first() < first_source_) return std::nullopt;
  rest >>= first_source_;
  rest.resize(sources_.size());
  return rest;
}

LeakSpace::Totals LeakSpace::totals(const ProgressHook& progress) const {
  const auto& shape = scheme_->shape();
  const auto end = raw(shape.all()) + 1;
  std::uint64_t chunks = 0;
  std::optional<ServerSet> nearest;
  for (std::uint64_t bits = 1; bits < end; ++bits) {
    const auto differing = as<ServerSet>(bits);
    if (progress && bits % 4096 == 0) progress("deciding what can leak", bits, end);
    if (!reaches_a_chunk(differing)) {
      // The sets that follow add only lower attributes, and so reach nothing either.
      bits |= bits - 1;
      continue;
    }
    auto gained = dimension(differing);
    if (gained > 0 && (!nearest || members(differing).size() < members(*nearest).size())) {
      nearest = differing;
    }
    for (const auto attribute : members(differing)) gained *= shape.size(attribute) - 1;
    chunks += gained;
  }
  return {{chunks, scheme_->chunk_count()}, nearest};
}

WorstTheft theft_bound(const Scheme& scheme, Loophole loophole) {
  const auto ever = LeakSpace::of_cheaters(scheme, loophole);
  // Reused pads are new to a user in its first retrieval.
  const auto at_once =
      LeakSpace::of_cheaters(scheme, loophole == Loophole::reused_pads ? Loophole::none : loophole);
  std::size_t most_at_once = 0;
  std::size_t most_ever = 0;
  // Each attribute in common opens more sources, so the best targets differ in just one.
  for (const auto attribute : scheme.shape().servers()) {
    auto chunks = at_once.gains(only(attribute)).size();
    if (!allows_repeats(loophole)) {
      chunks = std::min(chunks, at_once.reaching(only(attribute)).size());
    }
    most_at_once = std::max(most_at_once, chunks);
    most_ever = std::max(most_ever, ever.gains(only(attribute)).size());
  }
  return {{most_at_once, scheme.chunk_count()}, {most_ever, scheme.chunk_count()}};
}

}  // namespace dapac
