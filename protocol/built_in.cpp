#include "protocol/built_in.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

// docs/schemes.md defines each of these.
namespace dapac {
namespace {

using Servers = std::vector<ServerId>;

std::size_t add_mask(Description& scheme, const std::string& name, std::size_t number,
                     ServerSet attributes) {
  scheme.masks.push_back({name + std::to_string(number + 1), attributes});
  return scheme.masks.size() - 1;
}

/// Algorithm 1, line 2: a chunk for each pair of servers.
void add_every_pair(Description& scheme, const Servers& servers) {
  for (std::size_t low = 0; low < servers.size(); ++low) {
    for (auto high = low + 1; high < servers.size(); ++high) {
      scheme.groups.push_back(
          {{servers[low], servers[high]}, {{as<ChunkIndex>(scheme.groups.size())}, {}}});
    }
  }
  scheme.chunks = scheme.groups.size();
  scheme.users_pick_chunks = true;
}

/// H is as many identities as fit, then the transpose of H for the columns that are left.
bool parity_entry(std::size_t rows, std::size_t columns, std::size_t row, std::size_t column) {
  const auto left_over = columns % rows;
  const auto tiled = columns - left_over;
  if (column < tiled) return column % rows == row;
  return parity_entry(left_over, rows, column - tiled, row);
}

/// Every run of `width` servers around a ring serves one share x, such that H·x is the message.
/// There is one run of them all.
void add_ring(Description& scheme, const Servers& ring, std::size_t width) {
  const auto shares = width == ring.size() ? 1 : ring.size();
  scheme.chunks = std::min(width, shares);
  scheme.groups.resize(shares);
  for (std::size_t share = 0; share < shares; ++share) {
    auto& [servers, serve] = scheme.groups[share];
    for (std::size_t step = 0; step < width; ++step) {
      servers.push_back(ring[(share + step) % ring.size()]);
    }
    std::ranges::sort(servers);
    // H starts with an identity, so share c is chunk c plus the masks in row c.
    if (share < scheme.chunks) {
      serve.chunks = {as<ChunkIndex>(share)};
      continue;
    }
    serve.masks = {
        add_mask(scheme, "m", share - scheme.chunks, first_servers(scheme.attributes.size()))};
    for (std::size_t chunk = 0; chunk < scheme.chunks; ++chunk) {
      if (parity_entry(scheme.chunks, shares, chunk, share)) {
        scheme.groups[chunk].serve.masks.push_back(serve.masks[0]);
      }
    }
  }
}

/// Each server hides its share under a key that only the later ones can give.
void add_chain(Description& scheme, const Servers& chain) {
  Share serve{{ChunkIndex{0}}, {}};
  for (std::size_t link = 0; link + 1 < chain.size(); ++link) {
    const auto key = add_mask(scheme, "k", link, set_of(std::span(chain).subspan(link + 1)));
    serve.masks.push_back(key);
    scheme.groups.push_back({{chain[link]}, std::exchange(serve, {{}, {key}})});
  }
  scheme.groups.push_back({{chain.back()}, serve});
}

void add_gated(Description& scheme, const Shape& shape, Servers servers, std::size_t collusion) {
  auto by_size = servers;
  std::ranges::stable_sort(by_size, std::greater{},
                           [&](ServerId server) { return shape.size(server); });
  if (collusion + 1 == servers.size()) return add_chain(scheme, by_size);
  const auto gate = by_size.front();
  std::erase(servers, gate);
  add_ring(scheme, servers, collusion + 1);
  for (std::size_t chunk = 0; chunk < scheme.chunks; ++chunk) {
    const auto key = add_mask(scheme, "key", chunk, only(gate));
    scheme.groups[chunk].serve.masks.push_back(key);
    scheme.groups.push_back({{gate}, {{}, {key}}});
  }
}

}  // namespace

Description describe(SchemeKind kind, const Shape& shape, std::size_t collusion) {
  const auto all = members(shape.all());
  const Servers servers(all.begin(), all.end());
  if (collusion < 1 || collusion >= servers.size()) {
    throw std::invalid_argument("collusion out of range");
  }
  Description scheme;
  scheme.name = keyword(kind);
  scheme.kind = kind;
  scheme.attributes = letter_names(servers.size());
  switch (kind) {
    case SchemeKind::paper:
      scheme.summary = "Each pair of servers gives one chunk, and trusts the user to name it.";
      add_every_pair(scheme, servers);
      break;
    case SchemeKind::naive:
      scheme.summary = "All servers give the whole message together: safe, and costly.";
      add_ring(scheme, servers, servers.size());
      break;
    case SchemeKind::hardened:
      scheme.summary = "Runs of servers around a ring give masked shares, which stops cheaters.";
      add_ring(scheme, servers, collusion + 1);
      break;
    case SchemeKind::gated:
      scheme.summary = "The largest attribute only hands out a key, which stops cheaters for less.";
      add_gated(scheme, shape, servers, collusion);
      break;
  }
  return scheme;
}

}  // namespace dapac
