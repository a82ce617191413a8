#pragma once

#include <stdexcept>

#include "protocol/linear_group.hpp"

namespace dapac {

/// A cancellation in one group, which gives the user a sum of that group's shares of its message.
struct Yield : Cancellation {
  std::size_t group = 0;
};

struct Decoder {
  std::vector<Yield> yields;
  /// For each of the engine's chunks, the yields that XOR to it.
  std::vector<std::vector<std::size_t>> chunks;
};

/// Its message names the chunk that is missing, or the masks that are left over.
class Undecodable : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Solves for the decoder that needs no answer from the `silent` servers. A lone server's rows for
/// other values never help: giving every attribute the user's value turns any sum that yields a
/// chunk into one without them.
Decoder solve_decoder(const Description& scheme, ServerSet silent = {});
/// Nothing instead of `Undecodable`.
std::optional<Decoder> decoder_without(const Description& scheme, ServerSet silent);

}  // namespace dapac
