#pragma once

#include "adversary/privacy/observer/belief.hpp"
#include "adversary/privacy/observer/knowledge.hpp"
#include "adversary/privacy/observer/seen_rows.hpp"

namespace dapac {

/// What the scheme's description lets servers read from their rows. It needs no training, and for a
/// sound client it is all that the rows give away.
class RowEvidence {
 public:
  RowEvidence(const ObserverKnowledge& knowledge, const Key& key);

  /// Whether any rows at all could say something.
  [[nodiscard]] bool can_tell() const {
    return !exposing_.empty() || sees_stamps_ || weight_of_a_one_ != 0;
  }
  [[nodiscard]] Evidence of(const SeenRows& seen, const Candidates& candidates) const;

 private:
  void add_bias(const Group& group, Type type, std::span<const Row* const> rows,
                const Candidates& candidates, Evidence& evidence) const;

  const Scheme& scheme_;
  /// By the number of a group: watched rows whose XOR shows where the e is.
  std::map<std::size_t, Cancellation> exposing_;
  bool sees_stamps_;
  /// If the client's coins are biased: how much a 1 says that the e has flipped it.
  double weight_of_a_one_ = 0;
};

}  // namespace dapac
