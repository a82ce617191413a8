#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace dapac {

/// A map as a person would write it in YAML, so that dapac reads the same back.
std::string yaml_text(const nlohmann::ordered_json& map);

}  // namespace dapac
