#include "base/xor_fold.hpp"

#include <algorithm>
#include <cstring>

namespace dapac {
namespace {

template <std::size_t Size>
struct Word {
  using Part = std::conditional_t<Size % 8 == 0, std::uint64_t, std::uint8_t>;
  using Type [[gnu::vector_size(Size)]] = Part;
};

/// Memory serves several streams faster than one, so each lane takes a stretch of the sources.
constexpr std::size_t lanes = 6;
/// Sources this short are summed in registers, this many from each lane at a time.
constexpr std::size_t short_bytes = 128;
constexpr std::size_t short_rows = 16;

/// Sets `out`, from `at` on, to `base` XOR each place that `for_each_source(at, add)` adds.
template <std::size_t Size = 64, class Visit>
void fold_pass(ByteSpan out, const std::uint8_t* base, const Visit& for_each_source,
               std::size_t at = 0) {
  for (; at + Size <= out.size(); at += Size) {
    typename Word<Size>::Type sum;
    std::memcpy(&sum, base + at, Size);
    for_each_source(at, [&](const std::uint8_t* source) {
      typename Word<Size>::Type word;
      std::memcpy(&word, source, Size);
      sum ^= word;
    });
    std::memcpy(out.data() + at, &sum, Size);
  }
  // What is left is shorter than one word, and goes to narrower ones, down to single bytes.
  if constexpr (Size > 1) fold_pass<Size / 4>(out, base, for_each_source, at);
}

void fold(ByteSpan out, const std::uint8_t* base, Sources sources, std::size_t offset) {
  const auto rows = sources.size() / lanes;
  for (std::size_t first = 0; out.size() <= short_bytes && first < rows; first += short_rows) {
    fold_pass(out, base, [&](std::size_t at, const auto& add) {
      for (auto row = first; row < std::min(first + short_rows, rows); ++row) {
        for (std::size_t lane = 0; lane < lanes; ++lane) {
          add(sources[lane * rows + row] + offset + at);
        }
      }
    });
    base = out.data();
  }
  for (std::size_t row = 0; out.size() > short_bytes && row < rows; ++row) {
    std::array<const std::uint8_t*, lanes> now{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      now[lane] = sources[lane * rows + row] + offset;
    }
    fold_pass(out, base, [&](std::size_t at, const auto& add) {
      for (const auto* source : now) add(source + at);
    });
    base = out.data();
  }
  // This takes the sources that fill no row. It runs even with none, since `base` may not have been
  // copied to `out` yet.
  fold_pass(out, base, [&](std::size_t at, const auto& add) {
    for (const auto* source : sources.subspan(rows * lanes)) add(source + offset + at);
  });
}

#if defined(__x86_64__)
template <class... Arguments>
[[gnu::target("avx512f"), gnu::flatten]] void fold_avx512(Arguments... arguments) {
  fold(arguments...);
}
template <class... Arguments>
[[gnu::target("avx2"), gnu::flatten]] void fold_avx2(Arguments... arguments) {
  fold(arguments...);
}
#endif

}  // namespace

std::vector<XorKernel> xor_kernels() {
  std::vector<XorKernel> kernels;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f")) kernels.push_back(fold_avx512);
  if (__builtin_cpu_supports("avx2")) kernels.push_back(fold_avx2);
#endif
  kernels.push_back(fold);
  return kernels;
}

void xor_fold(ByteSpan out, Sources sources, std::size_t offset) {
  static const auto fastest = xor_kernels().front();
  if (sources.empty() || out.empty()) return std::fill(out.begin(), out.end(), 0);
  fastest(out, sources[0] + offset, sources.subspan(1), offset);
}

}  // namespace dapac
