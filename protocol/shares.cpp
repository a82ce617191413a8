#include "protocol/shares.hpp"

namespace dapac {
namespace {

/// H is as many identities as fit, then the transpose of H for the columns that are left.
bool parity_entry(std::size_t rows, std::size_t columns, std::size_t row, std::size_t column) {
  const auto left_over = columns % rows;
  const auto tiled = columns - left_over;
  if (column < tiled) return column % rows == row;
  return parity_entry(left_over, rows, column - tiled, row);
}

}  // namespace

ShareCode share_code(std::size_t chunks, std::size_t shares) {
  ShareCode code{std::vector<Share>(shares), std::vector<std::vector<std::size_t>>(chunks)};
  for (auto share = chunks; share < shares; ++share) code.shares[share].masks = {share - chunks};
  // H starts with an identity, so share c is chunk c plus the masks in row c.
  for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
    code.shares[chunk].chunks = {as<ChunkIndex>(chunk)};
    for (std::size_t share = 0; share < shares; ++share) {
      if (!parity_entry(chunks, shares, chunk, share)) continue;
      code.parity[chunk].push_back(share);
      if (share >= chunks) code.shares[chunk].masks.push_back(share - chunks);
    }
  }
  return code;
}

}  // namespace dapac
