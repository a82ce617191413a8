#pragma once

#include <nlohmann/json_fwd.hpp>

#include "actors/events/network_settings.hpp"
#include "protocol/attributes.hpp"

namespace dapac {

/// The first server's link, each other one that differs from it, the users' lines and the machines.
nlohmann::ordered_json speeds_json(const Attributes& attributes, const NetworkSettings& network);

}  // namespace dapac
