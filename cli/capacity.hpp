#pragma once

#include "cli/commands.hpp"
#include "simulator/scenario/memory.hpp"
#include "simulator/swarm/swarm.hpp"

namespace dapac {

/// `--histories`. Without it, a search picks the number.
std::optional<std::uint64_t> histories_option(const Option& histories);
/// `--jobs`, or one for each core.
std::size_t jobs_option(const Option& jobs, std::size_t least);

/// Runs fewer jobs at once where memory, open files or threads would not do for all, and gives
/// each its share of the cores. Throws if there is not enough for one.
void fit_to_machine(Swarm& swarm, RunOptions& options, const Option& max_memory,
                    KeptOutputs kept = {});

/// How much the whole program may hold under this `--max-memory`.
std::uint64_t process_limit(std::uint64_t limit);

}  // namespace dapac
