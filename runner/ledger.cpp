#include "runner/ledger.hpp"

#include <set>

namespace dapac {

void Ledger::open(const Wallet& wallet) {
  accounts_[wallet.holder] = {wallet.policy,
                              std::make_shared<Knowledge>(scheme_, std::vector{wallet.policy}),
                              std::vector<Series>(scheme_.shape().attribute_count())};
}

std::size_t Ledger::join(Holder one, Holder other) {
  const auto kept = accounts_.at(one).knowledge;
  const auto absorbed = accounts_.at(other).knowledge;
  if (kept == absorbed) return kept->learned_chunks();
  auto both = kept->joined(*absorbed);
  const auto leaked_before = both.known_before(*kept, *absorbed);
  tangled_bytes_ += both.tangled_bytes() - kept->tangled_bytes() - absorbed->tangled_bytes();
  *kept = std::move(both);
  for (auto& [holder, account] : accounts_) {
    if (account.knowledge == absorbed) account.knowledge = kept;
  }
  return leaked_before;
}

void Ledger::record(const Service& service) {
  if (service.refusal) return;
  const auto account = accounts_.find(service.query->retrieval.holder);
  if (account == accounts_.end()) return;
  account->second.pads[raw(service.server)] = service.pads;
  auto& highest = account->second.highest_answered;
  highest = std::max(highest, std::optional(service.query->retrieval.sequence));
  auto& knowledge = *account->second.knowledge;
  tangled_bytes_ -= knowledge.tangled_bytes();
  knowledge.learn(evidence_of(service));
  tangled_bytes_ += knowledge.tangled_bytes();
}

void Ledger::restate(const Wallet& wallet) {
  auto& moved = accounts_.at(wallet.holder);
  moved.policy = wallet.policy;
  moved.has_the_right = wallet.revoked == ServerSet{};
  std::set<Policy> owned;
  for (const auto& [holder, account] : accounts_) {
    if (account.knowledge != moved.knowledge) continue;
    if (account.has_the_right) owned.insert(account.policy);
    owned.insert(account.retrieved_by_right.begin(), account.retrieved_by_right.end());
  }
  tangled_bytes_ -= moved.knowledge->tangled_bytes();
  *moved.knowledge = moved.knowledge->granting({owned.begin(), owned.end()});
  tangled_bytes_ += moved.knowledge->tangled_bytes();
}

void Ledger::deliver(Holder holder) {
  auto& account = accounts_.at(holder);
  auto& kept = account.retrieved_by_right;
  if (account.has_the_right && std::ranges::count(kept, account.policy) == 0) {
    kept.push_back(account.policy);
  }
}

std::size_t Ledger::leaked_chunks(std::span<const Holder> holders) const {
  std::set<const Knowledge*> counted;
  std::size_t chunks = 0;
  for (const auto holder : holders) {
    const auto& knowledge = *accounts_.at(holder).knowledge;
    if (counted.insert(&knowledge).second) chunks += knowledge.learned_chunks();
  }
  return chunks;
}

std::size_t Ledger::pads_in(std::span<const Exchange> exchanges) const {
  std::set<Symbol> distinct;
  for (const auto& exchange : exchanges) {
    const auto account = accounts_.find(exchange.query->retrieval.holder);
    if (exchange.answer() == nullptr || account == accounts_.end()) continue;
    const auto series = account->second.pads[raw(exchange.server)];
    for (const auto& row : exchange.query->rows) {
      const auto pads = dapac::pads_in(scheme_, exchange.server, series, row.type);
      distinct.insert(pads.begin(), pads.end());
    }
  }
  return distinct.size();
}

std::size_t Ledger::close(Holder holder) {
  const auto chunks = accounts_.at(holder).knowledge->learned_chunks();
  tangled_bytes_ -= accounts_.at(holder).knowledge->tangled_bytes();
  accounts_.erase(holder);
  return chunks;
}

}  // namespace dapac
