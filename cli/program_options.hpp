#pragma once

#include "cli/commands.hpp"
#include "simulator/programs/program_pool.hpp"
#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// `--program` and `--program-timeout`, checked against the scenarios. Nothing is started.
ProgramSettings program_settings(const ProgramArguments& arguments,
                                 std::span<const Scenario> scenarios);

/// Null if there is no program. From then on a signal ends the work in good order.
std::unique_ptr<ProgramPool> start_programs(ProgramSettings settings);

/// The same options as a shell takes them, each with a space before it.
std::string program_words(const ProgramArguments& arguments);

}  // namespace dapac
