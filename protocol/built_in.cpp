#include "protocol/built_in.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <fmt/format.h>

#include "base/text/wording.hpp"

// docs/schemes.md defines each of these.
namespace dapac {
namespace {

Share chunk_alone(std::size_t chunk) { return {.chunks = {Term{chunk}}}; }
Share mask_alone(std::size_t mask) { return {.masks = {Term{mask}}}; }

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
      scheme.groups.push_back({{servers[low], servers[high]}, {chunk_alone(scheme.groups.size())}});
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
    auto& servers = scheme.groups[share].servers;
    auto& serve = scheme.groups[share].serve.emplace_back();
    for (std::size_t step = 0; step < width; ++step) {
      servers.push_back(ring[(share + step) % ring.size()]);
    }
    std::ranges::sort(servers);
    // H starts with an identity, so share c is chunk c plus the masks in row c.
    if (share < scheme.chunks) {
      serve.chunks = {{share}};
      continue;
    }
    serve = mask_alone(
        add_mask(scheme, "m", share - scheme.chunks, first_servers(scheme.attributes.size())));
    for (std::size_t chunk = 0; chunk < scheme.chunks; ++chunk) {
      if (parity_entry(scheme.chunks, shares, chunk, share)) {
        scheme.groups[chunk].serve[0].masks.push_back(serve.masks[0]);
      }
    }
  }
}

/// Each server hides its share under a key that only the later ones can give.
void add_chain(Description& scheme, const Servers& chain) {
  auto serve = chunk_alone(0);
  for (std::size_t link = 0; link + 1 < chain.size(); ++link) {
    const auto key = add_mask(scheme, "k", link, set_of(std::span(chain).subspan(link + 1)));
    serve.masks.push_back({key});
    scheme.groups.push_back({{chain[link]}, {std::exchange(serve, mask_alone(key))}});
  }
  scheme.groups.push_back({{chain.back()}, {serve}});
}

/// What a built-in scheme is made for.
struct Parameters {
  const Sizes& sizes;
  Servers servers;
  std::size_t collusion;
};

void add_paper(Description& scheme, const Parameters& given) {
  add_every_pair(scheme, given.servers);
}

void add_hardened(Description& scheme, const Parameters& given) {
  add_ring(scheme, given.servers, given.collusion + 1);
}

void add_gated(Description& scheme, const Parameters& given) {
  const auto collusion = given.collusion;
  auto servers = given.servers;
  auto by_size = servers;
  std::ranges::stable_sort(by_size, std::greater{},
                           [&](ServerId server) { return given.sizes[raw(server)]; });
  // Without the gate, too few servers would be left for a group of T+1.
  if (collusion + 1 == servers.size()) return add_chain(scheme, by_size);
  // The gate's values cost no download, so the attribute with the most values takes that part.
  const auto gate = by_size.front();
  std::erase(servers, gate);
  add_ring(scheme, servers, collusion + 1);
  // Only share c of the ring holds chunk c, so a key on that share is a key on the chunk.
  for (std::size_t chunk = 0; chunk < scheme.chunks; ++chunk) {
    const auto key = add_mask(scheme, "key", chunk, only(gate));
    scheme.groups[chunk].serve[0].masks.push_back({key});
    scheme.groups.push_back({{gate}, {mask_alone(key)}});
  }
}

/// A pair downloads a row for each value of its partner, so the smallest two are the cheapest pair.
std::vector<ServerId> servers_by_size(const Parameters& given) {
  auto servers = given.servers;
  std::ranges::stable_sort(servers, {}, [&](ServerId server) { return given.sizes[raw(server)]; });
  return servers;
}

/// The two smallest attributes are the pair, the next is its witness, and the rest give keys.
void add_witnessed(Description& scheme, const Parameters& given) {
  const auto by_size = servers_by_size(given);
  const auto [first, second] = std::minmax(by_size.at(0), by_size.at(1));
  scheme.groups.push_back(
      {.servers = {first, second}, .serve = {chunk_alone(0)}, .guard = Witness{by_size.at(2)}});
  for (const auto server : members(set_of(std::span(by_size).subspan(3)))) {
    const auto key = add_mask(scheme, "key", scheme.masks.size(), only(server));
    scheme.groups[0].serve[0].masks.push_back({key});
    scheme.groups.push_back({{server}, {mask_alone(key)}});
  }
}

void add_optimal(Description& scheme, const Parameters& given) {
  add_witnessed(scheme, given);
  scheme.groups[0].reads_all = true;
}

void add_locked(Description& scheme, const Parameters& given) {
  const auto by_size = servers_by_size(given);
  const auto [first, second] = std::minmax(by_size.at(0), by_size.at(1));
  scheme.groups.push_back({.servers = {first, second},
                           .serve = {chunk_alone(0)},
                           .guard = Lock{set_of(std::span(by_size).subspan(2))}});
}

void add_sealed(Description& scheme, const Parameters& given) {
  auto servers = given.servers;
  servers.resize(given.collusion + 1);
  scheme.groups.push_back({.servers = servers,
                           .serve = {chunk_alone(0)},
                           .reads_all = true,
                           .guard = Lock{set_of(given.servers)}});
}

/// The servers' random parts are a Reed-Solomon code: any T of them are independent, and so show
/// nothing. The first T answers give the user those parts, and each other one then gives a chunk.
void add_striped(Description& scheme, const Parameters& given) {
  const auto count = given.servers.size();
  scheme.chunks = count - given.collusion;
  scheme.withstands = given.collusion;
  auto& group =
      scheme.groups.emplace_back(Description::Group{.servers = given.servers,
                                                    .serve = {},
                                                    .reads_all = true,
                                                    .guard = Lock{set_of(given.servers)}});
  for (std::size_t chunk = 0; chunk < scheme.chunks; ++chunk) {
    group.serve.push_back(chunk_alone(chunk));
  }
  if (scheme.chunks == 1) return;
  if (given.collusion > 1) scheme.field = Field(std::bit_ceil(count));
  for (std::size_t x = 0; x < count; ++x) {
    auto& ask = group.ask.emplace_back();
    for (auto power = Factor::one; ask.randoms.size() < given.collusion && power != Factor{};
         power = scheme.field.times(power, as<Factor>(x))) {
      ask.randoms.push_back({ask.randoms.size(), power});
    }
    if (x >= given.collusion) ask.wanted = {{x - given.collusion}};
  }
}

enum class Withstands : std::uint8_t { one_server, as_many_as_asked, all_but_one };

struct BuiltIn {
  void (*add_groups)(Description&, const Parameters&);
  Withstands withstands;
  std::string_view summary;
  std::size_t fewest_attributes = 2;
};

/// In the order of `SchemeKind`.
constexpr auto built_ins = std::to_array<BuiltIn>({
    {add_paper, Withstands::one_server,
     "Each pair of servers gives one chunk, and trusts the user to name it."},
    {add_hardened, Withstands::all_but_one,
     "All servers give the whole message together: safe, and costly."},
    {add_hardened, Withstands::as_many_as_asked,
     "Runs of servers around a ring give masked shares, which stops cheaters."},
    {add_gated, Withstands::as_many_as_asked,
     "The largest attribute only hands out a key, which stops cheaters for less."},
    {add_witnessed, Withstands::one_server,
     "A third server holds a pair to one message, and the others hand out keys.", 3},
    {add_optimal, Withstands::one_server,
     "A witnessed pair reads every message, which gives the rate 1/N.", 3},
    {add_sealed, Withstands::as_many_as_asked,
     "Every server sends a short key, and AES does the rest at the rate 1/2."},
    {add_locked, Withstands::one_server,
     "The two smallest attributes serve the message, and the others lock it with AES.", 3},
    {add_striped, Withstands::as_many_as_asked,
     "All servers read and lock every message, which gives the rate (N−T)/N."},
});
static_assert(built_ins.size() == keywords(SchemeKind{}).size());

const BuiltIn& row_of(const std::variant<SchemeKind, Description>& source) {
  return built_ins.at(raw(std::get<SchemeKind>(source)));
}

}  // namespace

Description describe(SchemeKind kind, const Sizes& sizes, std::size_t collusion) {
  const auto all = members(first_servers(sizes.size()));
  const Servers servers(all.begin(), all.end());
  if (collusion < 1 || collusion >= servers.size()) {
    throw std::invalid_argument("collusion out of range");
  }
  Description scheme;
  scheme.name = keyword(kind);
  scheme.kind = kind;
  scheme.attributes = letter_names(servers.size());
  const auto& built_in = built_ins.at(raw(kind));
  scheme.summary = built_in.summary;
  built_in.add_groups(scheme,
                      {sizes, servers, SchemeChoice(kind).collusion(servers.size(), collusion)});
  return scheme;
}

SchemeChoice::SchemeChoice(const Description& scheme) : source_(scheme) {
  if (scheme.kind) source_ = *scheme.kind;
}

std::string SchemeChoice::name() const {
  return file() ? file()->name : std::string(keyword(std::get<SchemeKind>(source_)));
}

std::string SchemeChoice::summary() const {
  return file() ? file()->summary : std::string(row_of(source_).summary);
}

bool SchemeChoice::takes_collusion() const {
  return file() == nullptr && row_of(source_).withstands == Withstands::as_many_as_asked;
}

std::size_t SchemeChoice::collusion(std::size_t attributes, std::size_t asked) const {
  if (file()) return 1;
  const std::array by_kind{std::size_t{1}, asked, attributes - 1};
  return by_kind.at(raw(row_of(source_).withstands));
}

std::optional<std::string> SchemeChoice::why_unfit(std::size_t attributes) const {
  if (!file()) {
    const auto fewest = row_of(source_).fewest_attributes;
    if (attributes >= fewest) return std::nullopt;
    return fmt::format("the scheme {} needs {} or more attributes", in_quotes(name()), fewest);
  }
  if (file()->attributes.size() == attributes) return std::nullopt;
  return fmt::format("the scheme {} is for {} attributes, not {}", in_quotes(name()),
                     file()->attributes.size(), attributes);
}

Description SchemeChoice::describe(const Sizes& sizes, std::size_t collusion) const {
  return file() ? *file() : dapac::describe(std::get<SchemeKind>(source_), sizes, collusion);
}

std::string schemes_that_take_collusion() {
  std::vector<std::string> names;
  for (const auto kind : each<SchemeKind>(built_ins.size())) {
    if (SchemeChoice(kind).takes_collusion()) names.emplace_back(keyword(kind));
  }
  return listed(names);
}

}  // namespace dapac
