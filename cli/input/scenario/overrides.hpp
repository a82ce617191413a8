#pragma once

#include <functional>

#include "cli/input/text/document.hpp"

namespace dapac {

/// Applies one `--set KEY=VALUE`. Where a key differs from one that is there only in letter case,
/// it calls `mark_names`, which must have the reader mark the maps whose keys are names.
void apply_override(Node& root, const Source& setting, const std::function<void()>& mark_names);

}  // namespace dapac
