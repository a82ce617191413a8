#pragma once

#include <map>
#include "protocol/query_builder.hpp"

namespace dapac {

/// The rows that an observer's servers were sent in one retrieval, by what they are for. It leaves
/// out those that the scheme has no place for, as a cheater may send.
class SeenRows {
 public:
  /// `queries` has the rows of each of `servers`, and must outlive this.
  SeenRows(const Scheme& scheme, std::span<const ServerId> servers, std::span<const Rows> queries);

  /// For each type with coefficients, the row for each of its group's asks, or null.
  std::map<Type, std::vector<const Row*>> by_type;
  std::optional<Stamp> stamp;
};

/// The XOR of the rows for these asks, with the chunks and the shift of the last. Nothing if one is
/// missing.
std::optional<Row> sum_of(std::span<const Row* const> rows, std::span<const std::size_t> asks);

}  // namespace dapac
