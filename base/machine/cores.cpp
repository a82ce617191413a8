#include "base/machine/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <system_error>
#include <thread>
#include <vector>

#include "base/machine/control_group.hpp"

namespace dapac {

std::size_t usable_cores() {
  cpu_set_t allowed;
  const auto cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                         ? static_cast<std::size_t>(CPU_COUNT(&allowed))
                         : std::thread::hardware_concurrency();
  return std::max<std::size_t>(std::min(cores, control_group_limits().cores.value_or(cores)), 1);
}

void parallel_for(std::size_t count, std::size_t threads,
                  const std::function<void(std::size_t)>& work,
                  const std::function<void(std::size_t)>& between) {
  std::atomic<std::size_t> next = 0;
  std::atomic_flag failed;
  std::exception_ptr failure;
  const auto drain = [&](bool is_caller) {
    try {
      for (auto number = next++; number < count; number = next++) {
        if (is_caller && between) between(number);
        work(number);
      }
    } catch (...) {
      next = count;
      if (!failed.test_and_set()) failure = std::current_exception();
    }
  };
  // The threads are joined at the end of this block, before `failure` is read.
  {
    std::vector<std::jthread> helpers;
    try {
      while (helpers.size() + 1 < std::min(threads, count)) helpers.emplace_back(drain, false);
    } catch (const std::system_error&) {
      // Fewer threads do the same work.
    }
    drain(true);
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace dapac
