#pragma once

#include <unordered_map>

#include "runner/results.hpp"

namespace dapac {

/// The secrecy audit of a run. It sees what servers answered to whom, and nothing of any attack.
class Ledger {
 public:
  explicit Ledger(const Scheme& scheme) : scheme_(scheme) {}

  void open(const Wallet& wallet);
  /// From now on the two are audited as one user who owns both messages. Returns the part of
  /// their leak that either had before; the rest comes of joining.
  std::size_t join(Holder one, Holder other);
  /// After a change or a revocation, only what it retrieved by right stays its own.
  void restate(const Wallet& wallet);
  /// Notes that the holder got the message of its present policy.
  void deliver(Holder holder);
  void record(const Service& service);

  [[nodiscard]] Policy policy_of(Holder holder) const { return accounts_.at(holder).policy; }
  /// The highest number that any server has answered for the holder.
  [[nodiscard]] std::optional<Sequence> highest_answered(Holder holder) const {
    return accounts_.at(holder).highest_answered;
  }
  /// The messages that are its own, or its accomplices'.
  [[nodiscard]] const std::vector<Policy>& owned_by(Holder holder) const {
    return accounts_.at(holder).knowledge->granted();
  }
  /// Accomplices count once.
  [[nodiscard]] std::size_t leaked_chunks(std::span<const Holder> holders) const;
  /// How many distinct pads were in the answers that arrived.
  [[nodiscard]] std::size_t pads_in(std::span<const Exchange> exchanges) const;
  [[nodiscard]] std::size_t tangled_bytes() const { return tangled_bytes_; }
  /// Forgets a holder that nothing new can reach, and returns its leak.
  std::size_t close(Holder holder);

 private:
  struct Account {
    Policy policy{};
    std::shared_ptr<Knowledge> knowledge;
    /// The pads behind each server's latest answer.
    std::vector<Series> pads;
    std::optional<Sequence> highest_answered{};
    bool has_the_right = true;
    std::vector<Policy> retrieved_by_right{};
  };

  const Scheme& scheme_;
  std::unordered_map<Holder, Account> accounts_;
  std::size_t tangled_bytes_ = 0;
};

}  // namespace dapac
