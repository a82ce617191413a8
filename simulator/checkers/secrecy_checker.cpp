#include "simulator/checkers/secrecy_checker.hpp"
#include "actors/simulation.hpp"
#include "simulator/scenario/memory.hpp"

#include <set>

namespace dapac {

void SecrecyChecker::PoolLeak::absorb(PoolLeak other) {
  unjudged_chunks += other.unjudged_chunks;
  count_growth(leakage.absorb(std::move(other.leakage)));
}

void SecrecyChecker::PoolLeak::count_growth(std::size_t chunks_before) {
  const auto leak = leakage.learned_chunks();
  if (leak > chunks_before) unjudged_chunks += leak - chunks_before;
  // A leak shrinks when the pool gains the right to a message that had leaked.
  unjudged_chunks = std::min(unjudged_chunks, leak);
}

void SecrecyChecker::update(Holder holder, const auto& change) {
  auto& pool = pools_.of(holder);
  const auto chunks_before = pool.leakage.learned_chunks();
  equation_bytes_ -= pool.leakage.equation_bytes();
  change(pool.leakage);
  equation_bytes_ += pool.leakage.equation_bytes();
  pool.count_growth(chunks_before);
}

void SecrecyChecker::open(const Wallet& wallet) {
  accounts_[wallet.holder] = {wallet.policy,
                              std::vector<Series>(scheme_.shape().attribute_count())};
  pools_.open(wallet.holder, {{scheme_, {{wallet.policy}}}});
}

void SecrecyChecker::join(Holder one, Holder other) {
  if (are_pooled(one, other)) return;
  for (const auto holder : {one, other}) {
    equation_bytes_ -= pools_.of(holder).leakage.equation_bytes();
  }
  pools_.join(one, other);
  equation_bytes_ += pools_.of(one).leakage.equation_bytes();
}

bool SecrecyChecker::Account::is_forgotten(const ServedQuery& served) const {
  if (!forgotten_up_to) return false;
  const auto sequence = served.query->retrieval.sequence;
  for (const auto series : {served.pads, served.masks}) {
    if (const auto use = first_uses.find(series);
        use != first_uses.end() && use->second != sequence) {
      throw RunError("a server used the pads or masks of an earlier retrieval again");
    }
  }
  // Each server has answered the latest of them, and must refuse those before it. A replica that
  // was not on that route may get a late copy of a query that it has answered.
  if (sequence <= *forgotten_up_to && !served.query->retrieval.route.empty()) return true;
  if (sequence < *forgotten_up_to) {
    throw RunError("a server answered a retrieval after a later one");
  }
  return sequence == *forgotten_up_to;
}

void SecrecyChecker::forget_answers(Holder holder) {
  if (answered_rows_ < rows_always_kept || pools_.of(holder).leakage.learned_chunks() > 0) return;
  auto& account = accounts_.at(holder);
  update(holder, [&](Leakage& leakage) {
    for (const auto& answered : leakage.answered()) {
      for (const auto series : {answered.pads, answered.masks}) {
        if (series != Series::none) {
          account.first_uses.emplace(series, answered.query->retrieval.sequence);
        }
      }
    }
    leakage = {scheme_, leakage.granted()};
  });
  account.forgotten_up_to = account.highest_answered;
}

void SecrecyChecker::record(const ServedQuery& served) {
  if (served.refusal) return;
  const auto& [holder, sequence, route] = served.query->retrieval;
  const auto account = accounts_.find(holder);
  if (account == accounts_.end()) return;
  auto& highest = account->second.highest_answered;
  // A replica that the user has left may answer after the one that replaced it.
  if (route.empty() || sequence >= highest) account->second.pads[raw(served.server)] = served.pads;
  highest = std::max(highest, std::optional(sequence));
  answered_rows_ += served.query->rows.size();
  if (account->second.is_forgotten(served)) return;
  update(holder, [&](Leakage& leakage) { leakage.learn(evidence_of(served)); });
}

void SecrecyChecker::restate(const Wallet& wallet) {
  auto& changed = accounts_.at(wallet.holder);
  changed.policy = wallet.policy;
  changed.has_the_right = wallet.revoked == ServerSet{};
  std::vector<Policy> rights;
  for (const auto member : pools_.members(wallet.holder)) {
    const auto& account = accounts_.at(member);
    if (account.has_the_right) rights.push_back(account.policy);
  }
  update(wallet.holder, [&](Leakage& leakage) { leakage.change_right_to(std::move(rights)); });
}

std::size_t SecrecyChecker::leaked_chunks(std::span<const Holder> holders) const {
  std::set<const Leakage*> counted;
  std::size_t chunks = 0;
  for (const auto holder : holders) {
    const auto& leakage = pools_.of(holder).leakage;
    if (counted.insert(&leakage).second) chunks += leakage.learned_chunks();
  }
  return chunks;
}

std::size_t SecrecyChecker::pads_in(std::span<const Exchange> exchanges) const {
  std::set<Symbol> distinct;
  for (const auto& exchange : exchanges) {
    const auto account = accounts_.find(exchange.query->retrieval.holder);
    if (exchange.answer() == nullptr || account == accounts_.end()) continue;
    const auto series = account->second.pads[raw(exchange.server)];
    for (const auto& row : exchange.query->rows) {
      const auto pads = dapac::pads_in(scheme_, exchange.server, series, row);
      distinct.insert(pads.begin(), pads.end());
    }
  }
  return distinct.size();
}

std::size_t SecrecyChecker::close(Holder holder) {
  const auto& leakage = pools_.of(holder).leakage;
  const auto chunks = leakage.learned_chunks();
  equation_bytes_ -= leakage.equation_bytes();
  pools_.close(holder);
  accounts_.erase(holder);
  return chunks;
}

}  // namespace dapac
