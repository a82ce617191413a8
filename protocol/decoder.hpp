#pragma once

#include <stdexcept>

#include "protocol/description.hpp"

namespace dapac {

/// For each chunk, the groups whose shares of a message XOR to it.
using Decoder = std::vector<std::vector<std::size_t>>;

/// Its message names the chunk that is missing, or the masks that are left over.
class Undecodable : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Solves for the decoder. A lone server's rows for other values never help: giving every attribute
/// the user's value turns any sum that yields a chunk into one without them.
Decoder solve_decoder(const Description& scheme);

}  // namespace dapac
