#pragma once

#include <nlohmann/json_fwd.hpp>

#include "input/scenario/scenario_reader.hpp"

namespace dapac {

/// What decides a scenario's results, as a tree that needs no other file and has no comments,
/// name or seed. Each data file is given by its size alone. `scenario` was read from `document`.
nlohmann::ordered_json standalone_tree(const ScenarioDocument& document, const Scenario& scenario);

}  // namespace dapac
