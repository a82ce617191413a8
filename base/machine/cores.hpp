#pragma once

#include <algorithm>
#include <functional>

namespace dapac {

/// The cores that this process may use: those of its affinity mask, within its CPU quota.
std::size_t usable_cores();

/// Calls `work(number)` for each number below `count`, on up to `threads` threads of which the
/// caller's is one. `between(done)` runs on that one alone. The first exception stops the rest.
void parallel_for(std::size_t count, std::size_t threads,
                  const std::function<void(std::size_t)>& work,
                  const std::function<void(std::size_t)>& between = {});

/// Calls `work(offset, length)` on pieces that cover `bytes`. Only many bytes are worth a thread.
template <class Work>
void parallel_for_bytes(std::size_t bytes, std::size_t threads, const Work& work,
                        const std::function<void(std::size_t)>& between = {}) {
  constexpr std::size_t piece = std::size_t{1} << 20;
  if (bytes <= piece) return work(std::size_t{0}, bytes);
  parallel_for(
      (bytes + piece - 1) / piece, threads,
      [&](std::size_t number) { work(number * piece, std::min(piece, bytes - number * piece)); },
      [&](std::size_t number) {
        if (between) between(number * piece);
      });
}

}  // namespace dapac
