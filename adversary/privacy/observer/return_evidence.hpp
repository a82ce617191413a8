#pragma once

#include "adversary/privacy/observer/belief.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// When a holder's next retrieval came.
enum class Return : std::uint8_t { at_once, later, never };

/// Weighs whether a holder came back after an answer that a watched server had spoilt. A user whose
/// message was hit nearly always does. How often others do, it learns from retrievals that call for
/// no retry.
class ReturnEvidence {
 public:
  /// Each such retrieval counts as `never`, until its holder returns.
  void note_without_cause() { ++without_cause_.at(raw(Return::never)); }
  void note_return_without_cause(Return when) {
    --without_cause_.at(raw(Return::never));
    ++without_cause_.at(raw(when));
  }

  /// `spoilt` are the types of the spoilt rows.
  [[nodiscard]] Evidence of(Return when, const Scheme& scheme, std::span<const Type> spoilt,
                            const Candidates& candidates) const;

 private:
  /// It starts from the guess that users seldom come back without cause.
  std::array<double, 3> without_cause_{0.02, 0.02, 1};
};

}  // namespace dapac
