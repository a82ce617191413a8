#pragma once

#include "base/bytes.hpp"

namespace dapac {

using Sources = std::span<const std::uint8_t* const>;

/// Sets `out` to the XOR of as many bytes of each source, from `offset` on; to zeros if there is
/// no source. The first source alone may be `out` itself.
void xor_fold(ByteSpan out, Sources sources, std::size_t offset = 0);

/// `xor_fold` for one instruction set, with its first source apart as `base`.
using XorKernel = void (*)(ByteSpan out, const std::uint8_t* base, Sources rest,
                           std::size_t offset);
/// Those that this processor can run, the fastest first.
std::vector<XorKernel> xor_kernels();

inline void xor_onto(ByteSpan out, ByteView in) {
  xor_fold(out, std::array<const std::uint8_t*, 2>{out.data(), in.data()});
}

}  // namespace dapac
