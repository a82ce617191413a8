#pragma once

#include "cli/input/text/fields.hpp"
#include "protocol/description.hpp"

namespace dapac {

constexpr std::size_t max_terms = 64;

/// Reads an XOR of terms, or nothing for `any`. New masks join the scheme, whose `chunks` is the
/// highest that may be named.
std::optional<Share> read_serve(const Node& node, Description& scheme);

}  // namespace dapac
