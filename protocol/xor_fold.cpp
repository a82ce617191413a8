#include "protocol/xor_fold.hpp"

#include <algorithm>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "protocol/xor_fold.cpp"
#include <hwy/foreach_target.h>

#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dapac::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Vector = hn::ScalableTag<std::uint8_t>;

/// Up to this size a source is too short for the processor to see a stream in it.
constexpr std::size_t short_bytes = 512;
constexpr std::size_t sources_a_pass = 8;
constexpr std::size_t line_bytes = 64;

/// Folds bytes `from` to `to` of the sources onto `base`, with vectors of one width.
/// Returns where it stopped for lack of a whole vector.
template <class Width, class Pass>
HWY_INLINE std::size_t fold_vectors(Width width, std::uint8_t* out, const std::uint8_t* base,
                                    const Pass& pass, std::size_t from, std::size_t to) {
  for (; from + hn::Lanes(width) <= to; from += hn::Lanes(width)) {
    auto sum = hn::LoadU(width, base + from);
    for (const auto* source : pass) sum = hn::Xor(sum, hn::LoadU(width, source + from));
    hn::StoreU(sum, width, out + from);
  }
  return from;
}

template <class Pass>
HWY_INLINE void fold_pass(ByteSpan out, const std::uint8_t* base, const Pass& pass) {
  auto done = fold_vectors(Vector{}, out.data(), base, pass, 0, out.size());
  done = fold_vectors(hn::CappedTag<std::uint8_t, 16>{}, out.data(), base, pass, done, out.size());
  for (; done < out.size(); ++done) {
    auto sum = base[done];
    for (const auto* source : pass) sum ^= source[done];
    out[done] = sum;
  }
}

HWY_INLINE void prefetch(Sources sources, std::size_t offset, std::size_t bytes) {
  for (const auto* source : sources) {
    for (std::size_t at = 0; at < bytes; at += line_bytes) hwy::Prefetch(source + offset + at);
  }
}

void fold(ByteSpan out, Sources sources, std::size_t offset) {
  const auto* base = sources[0] + offset;
  sources = sources.subspan(1);
  const std::size_t ahead = out.size() <= short_bytes ? 64 : sources_a_pass;
  std::array<const std::uint8_t*, sources_a_pass> pass{};
  for (; sources.size() >= pass.size(); sources = sources.subspan(pass.size())) {
    if (sources.size() >= ahead + pass.size()) {
      prefetch(sources.subspan(ahead, pass.size()), offset, std::min(out.size(), short_bytes));
    }
    for (std::size_t at = 0; at < pass.size(); ++at) pass[at] = sources[at] + offset;
    fold_pass(out, base, pass);
    base = out.data();
  }
  for (std::size_t at = 0; at < sources.size(); ++at) pass[at] = sources[at] + offset;
  fold_pass(out, base, Sources(pass).first(sources.size()));
}

}  // namespace dapac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dapac {

HWY_EXPORT(fold);

void xor_fold(ByteSpan out, Sources sources, std::size_t offset) {
  if (sources.empty()) {
    std::ranges::fill(out, 0);
  } else {
    HWY_DYNAMIC_DISPATCH(fold)(out, sources, offset);
  }
}

}  // namespace dapac
#endif
