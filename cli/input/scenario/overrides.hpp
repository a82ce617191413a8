#pragma once

#include "cli/input/text/document.hpp"

namespace dapac {

/// Whether the keys of the map under this key are the writer's names, and not keywords.
bool has_names_for_keys(std::string_view key);

/// Applies one `--set KEY=VALUE`. KEY is a dotted path, in which list items count from 0.
/// VALUE is YAML, and an empty one removes the key.
void apply_override(Node& root, const Source& setting);

}  // namespace dapac
