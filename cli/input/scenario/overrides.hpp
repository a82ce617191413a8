#pragma once

#include <functional>

#include "cli/input/text/document.hpp"

namespace dapac {

/// Whether a map's keys are names, in which letter case matters.
using HasNames = std::function<bool(const Node& map)>;

/// Applies one `--set KEY=VALUE`. It asks only where a key differs from one that is there in letter
/// case alone.
void apply_override(Node& root, const Source& setting, const HasNames& has_names);

}  // namespace dapac
