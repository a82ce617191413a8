#pragma once

#include <functional>

namespace dapac {

/// The cores that this process may use: those of its affinity mask, within its CPU quota.
std::size_t usable_cores();

/// Calls `work(number)` for each number below `count`, on up to `threads` threads of which the
/// caller's is one. `between(done)` runs on that one alone. The first exception stops the rest.
void share_out(std::size_t count, std::size_t threads, const std::function<void(std::size_t)>& work,
               const std::function<void(std::size_t)>& between = {});

}  // namespace dapac
