#include "cli/capacity.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <latch>
#include <thread>

#include "actors/sockets.hpp"
#include "base/machine/cores.hpp"
#include "cli/options.hpp"

namespace dapac {
namespace {

constexpr std::uint64_t max_jobs = 1024;
[[maybe_unused]] constexpr std::uint64_t program_bytes = std::uint64_t{64} << 20;

/// Returns what is left for each job's secrecy audit.
std::uint64_t fit_in_memory(Swarm& swarm, Transport transport, std::uint64_t limit,
                            KeptOutputs kept) {
  std::uint64_t besides = 0;
  for (const auto& scenario : swarm.scenarios) {
    const auto estimate = estimate_memory(scenario, transport, kept);
    if (estimate.total() > limit) {
      refuse_usage("{} needs {}, and --max-memory is {}", in_quotes(scenario.label()),
                   estimate.text(), size_text(limit));
    }
    swarm.jobs = std::min<std::uint64_t>(swarm.jobs, limit / estimate.total());
    besides = std::max(besides, estimate.total() - estimate.room_for_equations());
  }
  return limit / swarm.jobs - besides;
}

void fit_in_descriptors(Swarm& swarm) {
  constexpr std::uint64_t for_files = 8;
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  for (const auto& scenario : swarm.scenarios) {
    const auto needed = Sockets::descriptors_for(scenario.replicas.total());
    if (limit.rlim_cur < needed + for_files) {
      refuse_usage("{} needs {} open files over TCP, and `ulimit -n` is {}",
                   in_quotes(scenario.label()), needed + for_files, limit.rlim_cur);
    }
    swarm.jobs = std::min<std::uint64_t>(swarm.jobs, (limit.rlim_cur - for_files) / needed);
  }
}

/// Many limits bear on this, so it is tried.
std::size_t startable_threads(std::size_t wanted) {
  std::latch all_tried(1);
  std::vector<std::jthread> threads;
  threads.reserve(wanted);
  try {
    while (threads.size() < wanted) threads.emplace_back([&] { all_tried.wait(); });
  } catch (const std::system_error&) {
    // That is the answer.
  }
  all_tried.count_down();
  return threads.size();
}

/// How many of the jobs can have the threads of a run over TCP. Throws if none can, since CAF would
/// abort.
std::size_t jobs_with_threads(std::size_t jobs) {
  // A thread that has ended counts for a moment longer, so each job needs room for its last run's.
  constexpr auto needed = 2 * tcp_threads;
  const auto started = startable_threads(needed * jobs);
  if (started < needed) {
    throw std::runtime_error(fmt::format(
        "a run over TCP needs room for {} threads, and only {} can be started; see `ulimit -u`",
        needed, started));
  }
  return started / needed;
}

}  // namespace

std::optional<std::uint64_t> histories_option(const Option& histories) {
  if (!histories) return std::nullopt;
  return parse_option("--histories", *histories, parse_count, CountRange{});
}

std::size_t jobs_option(const Option& jobs, std::size_t least) {
  return jobs ? parse_option("--jobs", *jobs, parse_count, CountRange{least, max_jobs})
              : usable_cores();
}

std::uint64_t process_limit([[maybe_unused]] std::uint64_t limit) {
#ifdef DAPAC_MIMALLOC
  // The estimate leaves out the program itself. The sanitizers would add far more.
  return limit + std::min(std::max(limit / 8, program_bytes), UINT64_MAX - limit);
#else
  return UINT64_MAX;
#endif
}

void fit_to_machine(Swarm& swarm, RunOptions& options, const Option& max_memory, KeptOutputs kept) {
  const auto limit = memory_limit(max_memory);
  swarm.jobs = std::min<std::uint64_t>(swarm.jobs, swarm.runs.size());
  if (swarm.jobs == 0) return;
  // A swarm is held to its jobs. Only a single run spreads over the cores.
  options.threads = swarm.runs.size() == 1 ? usable_cores() : 1;
  options.equation_room = fit_in_memory(swarm, options.transport, limit, kept);
  options.process_bytes = process_limit(limit);
  if (options.transport != Transport::tcp) return;
  fit_in_descriptors(swarm);
  swarm.jobs = jobs_with_threads(swarm.jobs);
}

}  // namespace dapac
