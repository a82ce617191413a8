#pragma once

#include "protocol/server.hpp"

namespace dapac {

/// One of the things whose XOR is the answer to a row, with the specification's name and numbers.
struct RowTerm {
  std::string name;
  /// Nothing for a chunk of a message.
  std::optional<Key> key;
  std::uint64_t stream = 0;
  Bytes bytes{};
};

/// The first `most` terms of a row that a server without flaws has answered, and how many it has.
std::pair<std::vector<RowTerm>, std::size_t> terms_of(const Deployment& deployment,
                                                      const ServedQuery& served, const Row& row,
                                                      std::size_t most = SIZE_MAX);

}  // namespace dapac
