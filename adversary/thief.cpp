#include "adversary/thief.hpp"

#include <set>

namespace dapac {
namespace {

/// Mixes of old and new credentials, where servers take both.
constexpr std::size_t most_claims = 1024;

/// The rows of one retrieval. Thefts may share a row, but a server takes only so many of a type.
class Basket {
 public:
  explicit Basket(std::size_t rows_per_type) : rows_per_type_(rows_per_type) {}

  bool add(const Theft& theft) {
    auto added = theft.asks;
    std::erase_if(added, [&](const Ask& ask) { return asks_.contains(ask); });
    auto counts = counts_;
    for (const auto& ask : added) {
      if (++counts[{ask.server, ask.type}] > rows_per_type_) return false;
    }
    counts_ = std::move(counts);
    asks_.insert(added.begin(), added.end());
    return true;
  }

  [[nodiscard]] std::vector<Ask> asks() const { return {asks_.begin(), asks_.end()}; }

 private:
  std::size_t rows_per_type_;
  std::set<Ask> asks_;
  std::map<std::pair<ServerId, Type>, std::size_t> counts_;
};

/// A row that picks nothing is answered with its pad.
std::vector<Ask> asks_for_pads(const Burglary& burglary, const Notebook& notebook) {
  const auto& scheme = burglary.scheme;
  std::vector<Ask> asks;
  for (const auto server : members(scheme.asked())) {
    if ((scheme.known_to(only(server)) & burglary.lacking) != ServerSet{} ||
        notebook.has_seen_pads(server, burglary.own)) {
      continue;
    }
    for (const auto type : scheme.types_for(server, burglary.own)) {
      if (!scheme.group_of(type).is_lone()) asks.push_back({server, type, {}, {}});
    }
  }
  return asks;
}

}  // namespace

Thief::Thief(const Scheme& scheme, Loopholes loopholes, const Wallet& wallet)
    : policy_(wallet.policy), revoked_(wallet.revoked), former_count_(wallet.former.size()) {
  std::vector claims{wallet.policy};
  for (const auto& [claim, credential] : wallet.former) {
    const auto count = loopholes.revocation_holds ? 0 : claims.size();
    for (std::size_t at = 0; at < count && claims.size() < most_claims; ++at) {
      const auto mixed = scheme.shape().with(claims[at], claim.first, claim.second);
      if (std::ranges::count(claims, mixed) == 0) claims.push_back(mixed);
    }
  }
  const auto way_in = loopholes.strongest;
  const auto lacking = loopholes.revocation_holds ? wallet.revoked : ServerSet{};
  for (const auto claimed : claims) {
    if (way_in == Loophole::reused_pads) {
      hunts_.push_back({{scheme, Loophole::none, claimed, lacking}, {}});
    }
    hunts_.push_back({{scheme, way_in, claimed, lacking}, {}});
  }
}

std::vector<Ask> Thief::rob(Hunt& hunt, const Notebook& notebook, Policy victim) const {
  const auto& burglary = hunt.burglary;
  const auto differing = burglary.scheme.shape().differing(burglary.own, victim);
  auto [gains, is_new] = hunt.gains.try_emplace(differing);
  if (is_new) gains->second = burglary.space.gains(differing);
  if (gains->second.empty()) return {};
  const bool own_known = notebook.lacking(burglary.own).empty();
  const auto rightful = revoked_ == ServerSet{} ? std::optional(policy_) : std::nullopt;
  Basket basket(allows_repeats(burglary.loophole) ? burglary.scheme.chunk_count() + 1 : 1);
  for (const auto& chunks : gains->second) {
    const auto ways = burglary.ways_to_steal(victim, chunks, own_known);
    if (notebook.knowledge().knows(ways.front().gain, rightful)) continue;
    for (const auto& way : ways) {
      if (basket.add(way)) break;
    }
  }
  return basket.asks();
}

std::vector<Ask> Thief::rob_next(Hunt& hunt, const Notebook& notebook) const {
  const auto& shape = hunt.burglary.scheme.shape();
  for (; hunt.next_victim < shape.policy_count(); ++hunt.next_victim) {
    auto victim = hunt.burglary.own;
    for (const auto attribute : shape.servers()) {
      const auto value = raw(shape.value(victim, attribute)) +
                         raw(shape.value(as<Policy>(hunt.next_victim), attribute));
      victim = shape.with(victim, attribute, as<Value>(value % shape.size(attribute)));
    }
    if (auto asks = rob(hunt, notebook, victim); !asks.empty()) return asks;
  }
  return {};
}

std::optional<Raid> Thief::next_raid(const Notebook& notebook, std::optional<Policy> target) {
  for (auto& hunt : hunts_) {
    const auto& burglary = hunt.burglary;
    Raid raid{burglary.own, burglary.loophole,
              target ? rob(hunt, notebook, *target) : rob_next(hunt, notebook)};
    if (raid.asks.empty()) continue;
    if (burglary.loophole != Loophole::reused_pads) return raid;
    if (auto for_pads = asks_for_pads(burglary, notebook); !for_pads.empty()) {
      raid.asks = std::move(for_pads);
    }
    return raid;
  }
  return std::nullopt;
}

Attempt seal_raid(const Scheme& scheme, Wallet& wallet, const Raid& raid) {
  std::map<std::pair<std::size_t, ServerId>, Rows> queries;
  std::map<std::pair<ServerId, Type>, std::size_t> earlier;
  for (const auto& ask : raid.asks) {
    const auto turn =
        raid.loophole == Loophole::repeated_queries ? earlier[{ask.server, ask.type}]++ : 0;
    queries[{turn, ask.server}].push_back(row_of(scheme, ask));
  }
  wallet.next_retrieval();
  Attempt attempt{{}, Decoding::none};
  for (auto& [place, rows] : queries) {
    attempt.exchanges.push_back(seal(scheme, place.second, wallet, raid.claimed, std::move(rows)));
    if (place.first > 0) ++attempt.held_back;
  }
  return attempt;
}

}  // namespace dapac
