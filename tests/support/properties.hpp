#pragma once

#include <rapidcheck.h>

#include "tests/support/world.hpp"

namespace dapac {

inline std::size_t any_number(std::size_t least, std::size_t most) {
  return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

inline Seed any_seed() { return as<Seed>(any_number(0, 1'000'000)); }

inline Sizes any_sizes(std::size_t least_attributes, std::size_t most_attributes,
                       std::size_t most_values) {
  Sizes sizes(any_number(least_attributes, most_attributes));
  for (auto& size : sizes) size = any_number(2, most_values);
  return sizes;
}

inline Scheme any_scheme(const Sizes& sizes) {
  return {as<SchemeKind>(any_number(0, 2)), Shape(sizes), any_number(1, sizes.size() - 1)};
}

/// A row that need not make any sense, but often nearly does.
inline Row any_row(World& world) {
  const auto& scheme = world.scheme;
  const auto policies = scheme.shape().policy_count();
  auto row = world.random_row({scheme.groups()[any_number(0, scheme.groups().size() - 1)].set,
                               as<Policy>(any_number(0, policies - 1))});
  const auto spoilt = any_number(0, 15);
  if (spoilt == 0) row.type.fixed = as<ServerSet>(*rc::gen::arbitrary<std::uint32_t>());
  if (spoilt == 1) row.type.member = as<Policy>(any_number(0, 4 * policies));
  if (spoilt == 2) row.coefficients = world.random.bits(any_number(0, 130));
  if (spoilt == 3) row.chunks.resize(any_number(0, 20));
  if (spoilt == 4 && !row.chunks.empty()) row.chunks.back() = as<ChunkIndex>(any_number(0, 65535));
  return row;
}

}  // namespace dapac
