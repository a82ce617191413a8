#pragma once

#include <unordered_map>

#include "adversary/secrecy/measures/leakage.hpp"
#include "adversary/secrecy/pools.hpp"
#include "protocol/exchange.hpp"

namespace dapac {

/// Counts what each user of a run has learned. It sees what servers answered to whom, and nothing
/// of any attack.
class SecrecyChecker {
 public:
  explicit SecrecyChecker(const Scheme& scheme) : scheme_(scheme) {}

  void open(const Wallet& wallet);
  /// From now on the two count as one user who owns both messages.
  void join(Holder one, Holder other);
  /// After a change or a revocation, only what it learned by right stays its own.
  void restate(const Wallet& wallet);
  void record(const ServedQuery& served);

  /// For a user who only follows the protocol, alone and with fixed attributes, and has had a reply
  /// from each server. If it has learned nothing, its answers matter later only if their pads or
  /// masks come again. So a long run keeps just the names of those, and `record` throws if one
  /// does.
  void forget_answers(Holder holder);

  [[nodiscard]] Policy policy_of(Holder holder) const { return accounts_.at(holder).policy; }
  [[nodiscard]] bool are_pooled(Holder one, Holder other) const {
    return pools_.are_pooled(one, other);
  }
  /// The highest number that any server has answered for the holder.
  [[nodiscard]] std::optional<Sequence> highest_answered(Holder holder) const {
    return accounts_.at(holder).highest_answered;
  }
  /// What is its own, or its accomplices'.
  [[nodiscard]] const Entitlement& entitlement(Holder holder) const {
    return pools_.of(holder).leakage.granted();
  }
  /// Accomplices count once.
  [[nodiscard]] std::size_t leaked_chunks(std::span<const Holder> holders) const;
  /// The part of its leak that no earlier call has returned, wherever it arose.
  std::size_t take_new_leak(Holder holder) {
    return std::exchange(pools_.of(holder).unjudged_chunks, 0);
  }
  /// How many distinct pads were in the answers that arrived.
  [[nodiscard]] std::size_t pads_in(std::span<const Exchange> exchanges) const;
  [[nodiscard]] std::size_t equation_bytes() const { return equation_bytes_; }
  /// Forgets a holder that nothing new can reach, and returns its leak.
  std::size_t close(Holder holder);

 private:
  /// What a user and its accomplices have learned.
  struct PoolLeak {
    Leakage leakage;
    /// The part of the leak that no step has been judged on.
    std::size_t unjudged_chunks = 0;

    void absorb(PoolLeak other);
    /// Adds by how much the leak has grown from `chunks_before`.
    void count_growth(std::size_t chunks_before);
  };
  struct Account {
    Policy policy{};
    /// The pads behind each server's latest answer.
    std::vector<Series> pads;
    std::optional<Sequence> highest_answered{};
    bool has_the_right = true;
    /// The forgotten retrieval that each series of pads or masks served.
    std::map<Series, Sequence> first_uses{};
    std::optional<Sequence> forgotten_up_to{};

    /// Whether it answers a forgotten query once more. Throws if it has such a query's randomness
    /// and is another.
    [[nodiscard]] bool is_forgotten(const ServedQuery& served) const;
  };

  /// Applies `change` to the holder's leakage, and keeps the counts that follow from it.
  void update(Holder holder, const auto& change);

  const Scheme& scheme_;
  std::unordered_map<Holder, Account> accounts_;
  Pools<PoolLeak> pools_;
  std::size_t equation_bytes_ = 0;
  std::uint64_t answered_rows_ = 0;
};

}  // namespace dapac
