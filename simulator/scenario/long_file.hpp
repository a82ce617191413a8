#pragma once

#include <optional>
#include <string>
#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// A remark on the one file, if any, that makes every message much longer than most users need.
/// The users are the named ones or, if there are none, one for each policy.
std::optional<std::string> long_file_remark(const Scenario& scenario);

}  // namespace dapac
