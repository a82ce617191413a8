#pragma once

#include "cli/input/text/fields.hpp"
#include "protocol/description.hpp"

namespace dapac {

/// Reads an XOR of terms, or nothing for `any`. New masks join the scheme, whose `chunks` is the
/// highest that may be named.
std::optional<Share> read_serve(const Node& node, Description& scheme);
/// One server's `ask`, in a group of so many servers and shares.
Ask read_ask(const Node& node, Description& scheme, std::size_t servers, std::size_t shares);

}  // namespace dapac
