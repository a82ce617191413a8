#pragma once

#include "base/machine/xor_sum.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// The answer to one row, while a server and the parts of its scheme add their terms to it.
struct RowSum {
  const Scheme& scheme;
  ServerId server{};
  Value verified{};
  std::span<const Pick> picked;
  XorSum& terms;

  /// Adds `stream_of(pick)` for each pick.
  void add_for_each_pick(const Key& key, const auto& stream_of) const {
    add_masks(key, transformed(picked, stream_of));
  }
  /// A mask that many picks have is added once, or not at all.
  void add_masks(const Key& key, std::vector<std::uint64_t> streams) const {
    cancel_pairs(streams);
    for (const auto stream : streams) terms.add(key, stream);
  }
};

}  // namespace dapac
