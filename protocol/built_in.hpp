#pragma once

#include <variant>

#include "protocol/description.hpp"

namespace dapac {

constexpr bool takes_collusion(SchemeKind kind) {
  return kind == SchemeKind::hardened || kind == SchemeKind::gated;
}

/// Throws `std::invalid_argument` unless `collusion` is from 1 to N−1.
Description describe(SchemeKind kind, const Shape& shape, std::size_t collusion = 1);

/// A built-in scheme, which fits any attributes, or one from a file.
using SchemeChoice = std::variant<SchemeKind, Description>;

inline bool takes_collusion(const SchemeChoice& choice) {
  const auto* kind = std::get_if<SchemeKind>(&choice);
  return kind != nullptr && takes_collusion(*kind);
}

inline std::string name_of(const SchemeChoice& choice) {
  const auto* kind = std::get_if<SchemeKind>(&choice);
  return kind != nullptr ? std::string(keyword(*kind)) : std::get<Description>(choice).name;
}

}  // namespace dapac
