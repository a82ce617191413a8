#include "adversary/secrecy/best_cheater.hpp"

#include <set>

namespace dapac {
namespace {

/// Mixes of old and new credentials, where servers take both.
constexpr std::size_t most_claims = 1024;

/// The rows of one retrieval. Attacks may share a row, but a server takes only so many of a type.
class RetrievalRows {
 public:
  explicit RetrievalRows(std::size_t rows_per_type) : rows_per_type_(rows_per_type) {}

  bool add(const LeakingRows& leaking) {
    auto added = leaking.requests;
    std::erase_if(added, [&](const RowRequest& request) { return requests_.contains(request); });
    auto counts = counts_;
    for (const auto& request : added) {
      if (++counts[request.slot()] > rows_per_type_) return false;
    }
    counts_ = std::move(counts);
    requests_.insert(added.begin(), added.end());
    return true;
  }

  [[nodiscard]] std::vector<RowRequest> requests() const {
    return {requests_.begin(), requests_.end()};
  }

 private:
  std::size_t rows_per_type_;
  std::set<RowRequest> requests_;
  std::map<RowRequest::Slot, std::size_t> counts_;
};

/// A row that picks nothing is answered with its pad.
std::vector<RowRequest> requests_for_pads(const AttackPlanner& planner,
                                          const AnswerSolver& solver) {
  const auto& scheme = planner.scheme;
  std::vector<RowRequest> requests;
  for (const auto server : members(scheme.asked())) {
    if ((scheme.known_to(only(server)) & planner.lacking) != ServerSet{} ||
        solver.has_seen_pads(server, planner.own)) {
      continue;
    }
    for (const auto type : scheme.types_for(server, planner.own)) {
      const auto& group = scheme.group_of(type);
      for (const auto part : each<Part>(group.is_lone() ? 0 : group.part_count())) {
        requests.push_back({.server = server, .type = type, .picked = {}, .part = part});
      }
    }
  }
  return requests;
}

}  // namespace

BestCheater::BestCheater(const Scheme& scheme, Loopholes loopholes, const Wallet& wallet)
    : policy_(wallet.policy), revoked_(wallet.revoked), former_count_(wallet.former.size()) {
  std::vector claims{wallet.policy};
  for (const auto& [claim, credential] : wallet.former) {
    const auto count = loopholes.revocation_holds ? 0 : claims.size();
    for (std::size_t at = 0; at < count && claims.size() < most_claims; ++at) {
      const auto mixed = scheme.shape().with(claims[at], claim.first, claim.second);
      if (std::ranges::count(claims, mixed) == 0) claims.push_back(mixed);
    }
  }
  const auto used_loophole = usable_loophole(scheme, loopholes.strongest);
  const auto lacking = loopholes.revocation_holds ? wallet.revoked : ServerSet{};
  for (const auto claimed : claims) {
    if (used_loophole == Loophole::reused_pads) {
      claims_.push_back({{scheme, Loophole::none, claimed, lacking}, {}});
    }
    claims_.push_back({{scheme, used_loophole, claimed, lacking}, {}});
  }
}

std::vector<RowRequest> BestCheater::requests_against(ClaimedPolicy& claim,
                                                      const AnswerSolver& solver,
                                                      Policy victim) const {
  const auto& planner = claim.planner;
  const auto differing = planner.scheme.shape().differing(planner.own, victim);
  auto [gains, is_new] = claim.gains.try_emplace(differing);
  if (is_new) gains->second = planner.space.gains(differing);
  if (gains->second.empty()) return {};
  const bool own_known = solver.lacking(planner.own).empty();
  const auto rightful = revoked_ == ServerSet{} ? std::optional(policy_) : std::nullopt;
  // Where a type may repeat, it needs a row for each chunk and one more for the bare pad.
  RetrievalRows rows(allows_repeats(planner.loophole) ? planner.scheme.chunk_count() + 1 : 1);
  for (const auto& chunks : gains->second) {
    const auto ways = planner.ways_to_steal(victim, chunks, own_known);
    if (solver.knows(ways.front().gain, rightful)) continue;
    for (const auto& way : ways) {
      if (rows.add(way)) break;
    }
  }
  return rows.requests();
}

std::vector<RowRequest> BestCheater::requests_against_next(ClaimedPolicy& claim,
                                                           const AnswerSolver& solver) const {
  const auto& shape = claim.planner.scheme.shape();
  for (; claim.next_victim < shape.policy_count(); ++claim.next_victim) {
    // `next_victim` is read as a policy, whose values are offsets from the user's own.
    auto victim = claim.planner.own;
    for (const auto attribute : shape.servers()) {
      const auto value = raw(shape.value(victim, attribute)) +
                         raw(shape.value(as<Policy>(claim.next_victim), attribute));
      victim = shape.with(victim, attribute, as<Value>(value % shape.size(attribute)));
    }
    if (auto requests = requests_against(claim, solver, victim); !requests.empty()) return requests;
  }
  return {};
}

std::optional<CheatingRetrieval> BestCheater::next_retrieval(const AnswerSolver& solver,
                                                             std::optional<Policy> target) {
  for (auto& claim : claims_) {
    const auto& planner = claim.planner;
    CheatingRetrieval cheating{
        planner.own, planner.loophole,
        target ? requests_against(claim, solver, *target) : requests_against_next(claim, solver)};
    if (cheating.requests.empty()) continue;
    if (planner.loophole != Loophole::reused_pads) return cheating;
    // Reused pads must be learned first. The theft is planned again in the next retrieval.
    if (auto for_pads = requests_for_pads(planner, solver); !for_pads.empty()) {
      cheating.requests = std::move(for_pads);
    }
    return cheating;
  }
  return std::nullopt;
}

PlannedQueries seal_retrieval(const Scheme& scheme, Wallet& wallet,
                              const CheatingRetrieval& cheating) {
  wallet.next_retrieval();
  PlannedQueries planned{{}, Decoding::none};
  const auto turns = queries_for(scheme, cheating.requests, cheating.loophole);
  for (const auto& queries : turns) {
    for (const auto& [server, rows] : queries) {
      planned.exchanges.push_back(seal(scheme, server, wallet, cheating.claimed, rows));
    }
  }
  // Later turns repeat the sequence number, and wait for the replies to the first.
  planned.held_back = planned.exchanges.size() - turns.at(0).size();
  return planned;
}

}  // namespace dapac
