#include "base/machine/xor_sum.hpp"

#include <utility>

#include "base/bits.hpp"
#include "base/machine/cores.hpp"
#include "base/xor_fold.hpp"

namespace dapac {

void XorSum::write_block(ByteSpan block, std::size_t offset) const {
  ByteView so_far = block;
  if (stored_.size() == 1 && !streams_.empty()) {
    // A single term goes straight through the cipher, which hides the wait for memory.
    so_far = {stored_[0] + offset, block.size()};
  } else {
    xor_fold(block, stored_, offset);
  }
  for (const auto& [key, number] : streams_) {
    encrypt(key, {number, offset}, std::exchange(so_far, block), block);
  }
}

void XorSum::write_to(ByteSpan out, std::size_t threads) {
  // Policies with the same files share their bytes, which then need not be read twice.
  if (out.size() >= block_bytes) cancel_pairs(stored_);
  parallel_for_bytes(out.size(), threads, [&](std::size_t start, std::size_t length) {
    for (auto offset = start; offset < start + length; offset += block_bytes) {
      write_block(out.subspan(offset, std::min(block_bytes, out.size() - offset)), offset);
    }
  });
  stored_.clear();
  streams_.clear();
}

}  // namespace dapac
