#pragma once

#include <rapidcheck.h>

#include "tests/support/world.hpp"

namespace dapac {

inline std::size_t any_number(std::size_t least, std::size_t most) {
  return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

inline Seed any_seed() { return as<Seed>(any_number(0, 1'000'000)); }

inline Sizes any_sizes(std::size_t least_attributes, std::size_t most_attributes,
                       std::size_t most_values) {
  Sizes sizes(any_number(least_attributes, most_attributes));
  for (auto& size : sizes) size = any_number(2, most_values);
  return sizes;
}

/// Reading all, and then either a witness or locks, each at times.
inline void add_any_guards(Description& scheme) {
  const auto all = first_servers(scheme.attributes.size());
  const auto kind = any_number(0, 3);
  for (auto& group : scheme.groups) {
    if (kind == 0 && scheme.attributes.size() > 2) {
      auto servers = members(all);
      std::swap(servers[0], servers[any_number(0, servers.size() - 1)]);
      std::swap(servers[2], servers[any_number(1, servers.size() - 1)]);
      group.servers = {servers[0]};
      if (&group == scheme.groups.data()) {
        group.servers = {std::min(servers[0], servers[1]), std::max(servers[0], servers[1])};
        group.guard = Witness{servers[2]};
      }
    }
    if (kind == 1) {
      const auto lockers = as<ServerSet>(any_number(0, raw(all)));
      if (lockers != ServerSet{}) group.guard = Lock{lockers};
    }
    group.reads_all = group.servers.size() > 1 && any_number(0, 3) == 0;
  }
}

/// Each of so many things, with any factor or none.
inline Terms any_terms(std::size_t count, Field field) {
  Terms terms;
  for (std::size_t number = 0; number < count; ++number) {
    const auto factor = any_number(0, field.size() - 1);
    if (factor != 0) terms.push_back({number, as<Factor>(factor)});
  }
  return terms;
}

/// A field, lists of shares, and what servers are asked.
inline void add_any_asks(Description& scheme) {
  scheme.field = Field(any_number(0, 2) == 0 ? 4 : 2);
  for (auto& group : scheme.groups) {
    if (any_number(0, 3) == 0) continue;
    Share share{any_terms(scheme.chunks, scheme.field),
                any_terms(scheme.masks.size(), scheme.field)};
    if (!share.chunks.empty() || !share.masks.empty()) group.serve.push_back(share);
    if (group.servers.size() == 1) continue;
    const auto randoms = any_number(1, group.servers.size() - 1);
    while (group.ask.size() < group.servers.size()) {
      const Ask ask{any_terms(randoms, scheme.field), any_terms(group.serve.size(), scheme.field)};
      if (!ask.randoms.empty() || (!ask.wanted.empty() && any_number(0, 7) == 0)) {
        group.ask.push_back(ask);
      }
    }
  }
}

/// Groups and terms at random. Most of these cannot be decoded.
inline Description any_description(std::size_t attributes) {
  const auto any_set = [&](std::size_t least) {
    return as<ServerSet>(any_number(least, raw(first_servers(attributes))));
  };
  Description scheme;
  scheme.name = "random";
  scheme.attributes = letter_names(attributes);
  if (any_number(0, 3) == 0) {
    scheme.public_attributes = only(as<ServerId>(any_number(0, attributes - 1)));
  }
  scheme.users_pick_chunks = any_number(0, 30) == 0;
  scheme.groups.resize(any_number(1, 4));
  scheme.chunks = scheme.users_pick_chunks ? scheme.groups.size() : any_number(1, 2);
  scheme.masks.resize(scheme.users_pick_chunks ? 0 : any_number(0, 2));
  for (auto& mask : scheme.masks) {
    mask = {"m" + std::to_string(&mask - scheme.masks.data()), any_set(0)};
  }
  for (auto& group : scheme.groups) {
    auto servers = members(any_set(1));
    while (scheme.users_pick_chunks && servers.size() != 2) servers = members(any_set(1));
    group.servers.assign(servers.begin(), servers.end());
    const auto terms = any_number(
        1,
        (std::size_t{1} << (scheme.users_pick_chunks ? 1 : scheme.chunks + scheme.masks.size())) -
            1);
    auto& share = group.serve.emplace_back();
    for_each_one(Bits(8, terms), [&](std::size_t term) {
      if (term >= scheme.chunks) return share.masks.push_back({term - scheme.chunks});
      share.chunks.push_back({scheme.users_pick_chunks ? &group - scheme.groups.data() : term});
    });
  }
  if (scheme.users_pick_chunks) return scheme;
  add_any_guards(scheme);
  if (!scheme.groups[0].has<Witness>() && any_number(0, 1) == 0) add_any_asks(scheme);
  return scheme;
}

inline Scheme any_written_scheme(const Sizes& sizes) {
  for (;;) {
    try {
      return {any_description(sizes.size()), Shape(sizes)};
    } catch (const Undecodable&) {
      continue;
    }
  }
}

inline Scheme any_scheme(const Sizes& sizes) {
  if (any_number(0, 1) == 0) return any_written_scheme(sizes);
  const auto kind = as<SchemeKind>(any_number(0, keywords(SchemeKind{}).size() - 1));
  return {SchemeChoice(kind).why_unfit(sizes.size()) ? SchemeKind::sealed : kind, Shape(sizes),
          any_number(1, sizes.size() - 1)};
}

/// A row that need not make any sense, but often nearly does.
inline Row any_row(World& world) {
  const auto& scheme = world.scheme;
  const auto policies = scheme.shape().policy_count();
  const auto& group = scheme.groups()[any_number(0, scheme.groups().size() - 1)];
  auto row = world.random_row({group.fixed, as<Policy>(any_number(0, policies - 1)), group.name});
  const auto spoilt = any_number(0, 15);
  if (spoilt == 0) row.type.fixed = as<ServerSet>(*rc::gen::arbitrary<std::uint32_t>());
  if (spoilt == 1) row.type.member = as<Policy>(any_number(0, 4 * policies));
  if (spoilt == 2) row.coefficients = world.random.bits(any_number(0, 130));
  if (spoilt == 3) row.chunks.resize(any_number(0, 20));
  if (spoilt == 4 && !row.chunks.empty()) row.chunks.back() = as<ChunkIndex>(any_number(0, 65535));
  if (spoilt == 5) row.type.group = as<GroupName>(any_number(0, 5));
  if (spoilt == 6) row.shift = as<Shift>(any_number(0, 2 * policies));
  if (spoilt > 7) row.part = as<Part>(any_number(0, group.part_count() - (spoilt == 8 ? 0 : 1)));
  if (spoilt == 7) row = Row::for_stamp(as<Stamp>(any_number(0, 2 * policies)));
  return row;
}

}  // namespace dapac
