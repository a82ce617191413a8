#pragma once

#include "protocol/messages.hpp"

namespace dapac {

/// Plain facts about a view. None of them is aimed at a particular flaw.
struct Features {
  /// The numbers of the facts that hold, each below `feature_count`.
  std::vector<std::uint32_t> facts;
  /// All coefficients, shifts and stamps, by type, so that their order in the query does not
  /// matter.
  Bits coefficients;
};

/// Numbers the facts about views of one size: each coefficient and chunk index, each message's
/// parity within a type, each shift's XOR with a stamp, the order of the rows, and the patterns of
/// equal indices.
class FeatureMap {
 public:
  FeatureMap(const Scheme& scheme, std::span<const ServerId> watched, std::size_t most_features);

  [[nodiscard]] std::size_t feature_count() const { return feature_count_; }
  [[nodiscard]] std::size_t coefficient_count() const { return coefficient_count_; }
  /// Takes any rows at all, for each watched server.
  [[nodiscard]] Features describe(std::span<const Rows> queries) const;

 private:
  const Scheme& scheme_;
  ServerSet watched_;
  std::size_t coefficient_count_ = 0;
  std::size_t feature_count_ = 0;
};

}  // namespace dapac
