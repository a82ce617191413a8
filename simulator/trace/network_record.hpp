#pragma once

#include <nlohmann/json_fwd.hpp>

#include "actors/events/network_settings.hpp"
#include "simulator/scenario/system.hpp"

namespace dapac {

/// The first server's link, each other one that differs from it, the users' lines and the machines.
nlohmann::ordered_json speeds_json(const Attributes& attributes, const NetworkSettings& network);

/// How many each server has, by its name.
nlohmann::ordered_json replicas_json(const System& system);
/// A list with the number of each server's replica.
nlohmann::ordered_json route_json(const Route& route);

}  // namespace dapac
