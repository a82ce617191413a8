#include "simulator/checkers/secrecy_checker.hpp"

#include <set>

namespace dapac {

void SecrecyChecker::open(const Wallet& wallet) {
  accounts_[wallet.holder] = {
      wallet.policy, std::make_shared<Pool>(Pool{{scheme_, {{wallet.policy}}}, {wallet.holder}}),
      std::vector<Series>(scheme_.shape().attribute_count())};
}

void SecrecyChecker::recount_news(Pool& pool, std::size_t known_chunks) {
  const auto leak = pool.leakage.learned_chunks();
  pool.new_chunks = std::min(leak, pool.new_chunks + leak - std::min(leak, known_chunks));
}

void SecrecyChecker::join(Holder one, Holder other) {
  auto kept = accounts_.at(one).pool;
  auto absorbed = accounts_.at(other).pool;
  if (kept == absorbed) return;
  equation_bytes_ -= kept->leakage.equation_bytes() + absorbed->leakage.equation_bytes();
  const auto known_chunks = kept->leakage.absorb(std::move(absorbed->leakage));
  equation_bytes_ += kept->leakage.equation_bytes();
  kept->new_chunks += absorbed->new_chunks;
  recount_news(*kept, known_chunks);
  // The larger pool lives on, so that few accounts must be led to another.
  if (absorbed->members.size() > kept->members.size()) {
    std::swap(kept, absorbed);
    kept->leakage = std::move(absorbed->leakage);
    kept->new_chunks = absorbed->new_chunks;
  }
  for (const auto member : absorbed->members) {
    accounts_.at(member).pool = kept;
    kept->members.push_back(member);
  }
}

void SecrecyChecker::record(const ServedQuery& served) {
  if (served.refusal) return;
  const auto account = accounts_.find(served.query->retrieval.holder);
  if (account == accounts_.end()) return;
  account->second.pads[raw(served.server)] = served.pads;
  auto& highest = account->second.highest_answered;
  highest = std::max(highest, std::optional(served.query->retrieval.sequence));
  auto& [leakage, members, new_chunks] = *account->second.pool;
  const auto leak_before = leakage.learned_chunks();
  equation_bytes_ -= leakage.equation_bytes();
  leakage.learn(evidence_of(served));
  equation_bytes_ += leakage.equation_bytes();
  new_chunks += leakage.learned_chunks() - leak_before;
}

void SecrecyChecker::restate(const Wallet& wallet) {
  auto& changed = accounts_.at(wallet.holder);
  changed.policy = wallet.policy;
  changed.has_the_right = wallet.revoked == ServerSet{};
  std::vector<Policy> rights;
  for (const auto member : changed.pool->members) {
    const auto& account = accounts_.at(member);
    if (account.has_the_right) rights.push_back(account.policy);
  }
  auto& leakage = changed.pool->leakage;
  const auto known_chunks = leakage.learned_chunks();
  equation_bytes_ -= leakage.equation_bytes();
  leakage.change_right_to(std::move(rights));
  equation_bytes_ += leakage.equation_bytes();
  recount_news(*changed.pool, known_chunks);
}

std::size_t SecrecyChecker::leaked_chunks(std::span<const Holder> holders) const {
  std::set<const Leakage*> counted;
  std::size_t chunks = 0;
  for (const auto holder : holders) {
    const auto& leakage = accounts_.at(holder).pool->leakage;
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
  const auto chunks = accounts_.at(holder).pool->leakage.learned_chunks();
  equation_bytes_ -= accounts_.at(holder).pool->leakage.equation_bytes();
  std::erase(accounts_.at(holder).pool->members, holder);
  accounts_.erase(holder);
  return chunks;
}

}  // namespace dapac
