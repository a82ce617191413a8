#pragma once

#include "cli/command_table.hpp"

namespace dapac {

ExitStatus completion_command(const Option& shell, const std::vector<CommandEntry>& commands);

}  // namespace dapac
