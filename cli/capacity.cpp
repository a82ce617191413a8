#include "cli/capacity.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include "actors/sockets.hpp"
#include "base/cores.hpp"
#include "cli/options.hpp"
#include "runner/scenario/memory.hpp"

namespace dapac {
namespace {

constexpr std::uint64_t max_jobs = 1024;

void fit_in_memory(Swarm& swarm, Transport transport, std::uint64_t limit, bool full_trace) {
  for (const auto& scenario : swarm.scenarios) {
    const auto estimate = estimate_memory(scenario, transport, full_trace);
    if (estimate.total() > limit) {
      refuse_usage(fmt::format("{} needs {}, and --max-memory is {}", in_quotes(scenario.name),
                               estimate.text(), size_text(limit)));
    }
    swarm.jobs = std::min<std::uint64_t>(swarm.jobs, limit / estimate.total());
  }
}

void fit_in_descriptors(Swarm& swarm) {
  constexpr std::uint64_t for_files = 8;
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  for (const auto& scenario : swarm.scenarios) {
    const auto needed = Sockets::descriptors_for(scenario.attributes.size());
    if (limit.rlim_cur < needed + for_files) {
      refuse_usage(fmt::format("{} needs {} open files over TCP, and `ulimit -n` is {}",
                               in_quotes(scenario.name), needed + for_files, limit.rlim_cur));
    }
    swarm.jobs = std::min<std::uint64_t>(swarm.jobs, (limit.rlim_cur - for_files) / needed);
  }
}

}  // namespace

std::size_t jobs_option(const Option& jobs, std::size_t least) {
  return jobs ? parse_option("--jobs", *jobs, parse_count, Bounds{least, max_jobs})
              : usable_cores();
}

void fit_to_machine(Swarm& swarm, RunOptions& options, const Option& max_memory, bool full_trace) {
  const auto limit = memory_limit(max_memory);
  if (swarm.jobs == 0) return;
  swarm.jobs = std::min<std::uint64_t>(swarm.jobs, swarm.run_count());
  // A swarm is held to its jobs. Only a single run spreads over the cores.
  options.threads = swarm.run_count() == 1 ? usable_cores() : 1;
  fit_in_memory(swarm, options.transport, limit, full_trace);
  if (options.transport == Transport::tcp) fit_in_descriptors(swarm);
}

}  // namespace dapac
