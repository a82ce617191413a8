#pragma once

#include <string>

#include "simulator/scenario/scenario.hpp"

namespace dapac {

/// What a step asks for, in one line: who acts, how, how often and at what pace.
std::string step_headline(const Scenario& scenario, const Step& step);

}  // namespace dapac
