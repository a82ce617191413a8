#pragma once

#include <unordered_map>

#include "adversary/secrecy/measures/leakage.hpp"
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

  [[nodiscard]] Policy policy_of(Holder holder) const { return accounts_.at(holder).policy; }
  [[nodiscard]] bool are_pooled(Holder one, Holder other) const {
    return accounts_.at(one).pool == accounts_.at(other).pool;
  }
  /// The highest number that any server has answered for the holder.
  [[nodiscard]] std::optional<Sequence> highest_answered(Holder holder) const {
    return accounts_.at(holder).highest_answered;
  }
  /// What is its own, or its accomplices'.
  [[nodiscard]] const Entitlement& entitlement(Holder holder) const {
    return accounts_.at(holder).pool->leakage.granted();
  }
  /// Accomplices count once.
  [[nodiscard]] std::size_t leaked_chunks(std::span<const Holder> holders) const;
  /// The part of its leak that no earlier call has returned, wherever it arose.
  std::size_t take_new_leak(Holder holder) {
    return std::exchange(accounts_.at(holder).pool->new_chunks, 0);
  }
  /// How many distinct pads were in the answers that arrived.
  [[nodiscard]] std::size_t pads_in(std::span<const Exchange> exchanges) const;
  [[nodiscard]] std::size_t equation_bytes() const { return equation_bytes_; }
  /// Forgets a holder that nothing new can reach, and returns its leak.
  std::size_t close(Holder holder);

 private:
  /// A user and its accomplices.
  struct Pool {
    Leakage leakage;
    std::vector<Holder> members;
    /// The part of its leak that no step has been judged on.
    std::size_t new_chunks = 0;
  };
  struct Account {
    Policy policy{};
    std::shared_ptr<Pool> pool;
    /// The pads behind each server's latest answer.
    std::vector<Series> pads;
    std::optional<Sequence> highest_answered{};
    bool has_the_right = true;
  };

  /// For a pool whose leakage has changed. Of its leak, `known_chunks` are no news.
  static void recount_news(Pool& pool, std::size_t known_chunks);

  const Scheme& scheme_;
  std::unordered_map<Holder, Account> accounts_;
  std::size_t equation_bytes_ = 0;
};

}  // namespace dapac
