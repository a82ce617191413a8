#pragma once

#include "input/text/document.hpp"

namespace dapac {

/// Applies one `--set KEY=VALUE`. KEY is a dotted path, in which list items count from 0.
/// VALUE is YAML, and an empty one removes the key.
void apply_override(Node& root, const Source& setting);

}  // namespace dapac
