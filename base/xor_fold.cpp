#include "base/xor_fold.hpp"

#include <algorithm>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/xor_fold.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dapac::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Vector = hn::ScalableTag<std::uint8_t>;

constexpr std::size_t sources_a_pass = 8;
/// Sources shorter than a page are fetched this many passes ahead; longer ones just one.
constexpr std::size_t page_bytes = 4096;
constexpr std::size_t most_passes_ahead = 16;
/// Into the second-level cache, which has room for more lines in flight than the first.
constexpr int prefetch_locality = 2;

/// Folds `sources` onto `base` from `at` on, with vectors of one width, while it fetches the same
/// bytes of `later`. Returns where it stopped for lack of a whole vector.
template <class Width, class Pass, class Later>
HWY_INLINE std::size_t fold_vectors(Width width, ByteSpan out, const std::uint8_t* base,
                                    const Pass& sources, const Later& later, std::size_t at) {
  for (; at + hn::Lanes(width) <= out.size(); at += hn::Lanes(width)) {
    auto sum = hn::LoadU(width, base + at);
    for (const auto* source : later) __builtin_prefetch(source + at, 0, prefetch_locality);
    for (const auto* source : sources) sum = hn::Xor(sum, hn::LoadU(width, source + at));
    hn::StoreU(sum, width, out.data() + at);
  }
  return at;
}

template <class Pass, class Later>
HWY_INLINE void fold_pass(ByteSpan out, const std::uint8_t* base, const Pass& sources,
                          const Later& later) {
  auto at = fold_vectors(Vector{}, out, base, sources, later, 0);
  at = fold_vectors(hn::CappedTag<std::uint8_t, 16>{}, out, base, sources, later, at);
  for (; at < out.size(); ++at) {
    auto sum = base[at];
    for (const auto* source : sources) sum ^= source[at];
    out[at] = sum;
  }
}

void fold(ByteSpan out, Sources sources, std::size_t offset) {
  const auto* base = sources[0] + offset;
  sources = sources.subspan(1);
  const auto passes = sources.size() / sources_a_pass;
  const auto ahead = std::clamp(page_bytes / out.size(), std::size_t{1}, most_passes_ahead);
  // Neighbouring short sources share pages, so a pass takes one from each eighth of the list:
  // memory serves several streams faster than one.
  const auto index = [&](std::size_t number, std::size_t lane) {
    return out.size() < page_bytes ? lane * passes + number : number * sources_a_pass + lane;
  };
  std::array<const std::uint8_t*, sources_a_pass> pass{};
  std::array<const std::uint8_t*, sources_a_pass> later{};
  for (std::size_t number = 0; number < passes; ++number) {
    for (std::size_t lane = 0; lane < sources_a_pass; ++lane) {
      pass[lane] = sources[index(number, lane)] + offset;
      later[lane] = sources[index(std::min(number + ahead, passes - 1), lane)] + offset;
    }
    fold_pass(out, base, pass, later);
    base = out.data();
  }
  sources = sources.subspan(passes * sources_a_pass);
  for (std::size_t at = 0; at < sources.size(); ++at) pass[at] = sources[at] + offset;
  fold_pass(out, base, Sources(pass).first(sources.size()), Sources());
}

}  // namespace dapac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dapac {

HWY_EXPORT(fold);

void xor_fold(ByteSpan out, Sources sources, std::size_t offset) {
  if (sources.empty() || out.empty()) {
    std::ranges::fill(out, 0);
  } else {
    HWY_DYNAMIC_DISPATCH(fold)(out, sources, offset);
  }
}

}  // namespace dapac
#endif
