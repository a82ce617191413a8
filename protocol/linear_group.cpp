#include "protocol/linear_group.hpp"

#include "base/subspace.hpp"

namespace dapac {

namespace {

/// The numbers of the parts whose XOR is one part of a sum.
std::vector<std::size_t> parts_in(const Terms& terms, std::size_t part, Field field) {
  std::vector<std::size_t> numbers;
  for (const auto [number, factor] : terms) {
    for (std::size_t from = 0; from < field.parts(); ++from) {
      if (field.carries(factor, from, part)) numbers.push_back(number * field.parts() + from);
    }
  }
  return numbers;
}

Bits with_ones(std::size_t size, const std::vector<std::size_t>& places) {
  Bits bits(size);
  for (const auto place : places) bits.set(place);
  return bits;
}

}  // namespace

std::vector<Ask> asks_of(const Description::Group& group) {
  if (!group.ask.empty()) return group.ask;
  // r1, r1 + r2, r2 + r3, …, and the last r with e1. These rows are as random as r1, r2, … and
  // their sum, and a server adds at most two pads however large the group is.
  std::vector<Ask> asks(group.servers.size());
  for (std::size_t link = 0; link + 1 < asks.size(); ++link) {
    asks[link].randoms.push_back({link});
    asks[link + 1].randoms.push_back({link});
  }
  asks.back().wanted = {{0}};
  return asks;
}

LinearGroup::LinearGroup(const Description::Group& described, Field field) {
  for (const auto& share : described.serve) {
    for (std::size_t part = 0; part < field.parts(); ++part) {
      shares.push_back({transformed(parts_in(share.chunks, part, field), as<ChunkIndex>),
                        parts_in(share.masks, part, field)});
    }
  }
  const auto& servers = described.servers;
  parts_ = servers.size() == 1 ? shares.size() : field.parts();
  if (servers.size() == 1) {
    for (const auto part : each<Part>(parts_)) {
      asks.push_back({servers[0], part, {}, with_ones(parts_, {raw(part)})});
    }
    return;
  }
  const auto written = asks_of(described);
  std::size_t randoms = 0;
  for (const auto& ask : written) {
    for (const auto term : ask.randoms) {
      randoms = std::max(randoms, (term.number + 1) * field.parts());
    }
  }
  for (std::size_t at = 0; at < servers.size(); ++at) {
    for (const auto part : each<Part>(parts_)) {
      asks.push_back({servers[at], part,
                      with_ones(randoms, parts_in(written[at].randoms, raw(part), field)),
                      with_ones(shares.size(), parts_in(written[at].wanted, raw(part), field))});
    }
  }
}

std::vector<Cancellation> LinearGroup::cancellations(ServerSet servers) const {
  // A vector has a bit for each r, and then one for each answer that was added in.
  const auto randoms = random_count();
  Subspace independent;
  std::vector<Cancellation> found;
  for (std::size_t at = 0; at < asks.size(); ++at) {
    if (!contains(servers, asks[at].server)) continue;
    auto vector = asks[at].randoms;
    vector.resize(randoms + asks.size());
    const auto rest = independent.coset_of(vector.set(randoms + at));
    if (rest.find_first() < randoms) {
      independent.add(rest);
      continue;
    }
    auto& cancellation = found.emplace_back(Cancellation{{}, Bits(shares.size())});
    for_each_one(rest, [&](std::size_t bit) {
      cancellation.asks.push_back(bit - randoms);
      cancellation.shares ^= asks[bit - randoms].wanted;
    });
  }
  return found;
}

bool LinearGroup::is_exposed_to(ServerSet servers) const {
  return std::ranges::any_of(cancellations(servers),
                             [](const Cancellation& one) { return one.shares.any(); });
}

}  // namespace dapac
