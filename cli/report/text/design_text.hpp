#pragma once

#include "base/text/terminal.hpp"
#include "simulator/design/design.hpp"

namespace dapac {

void describe_design_bound(Terminal& out, const Design& design);
/// `written_to` is the file that holds any scheme. Without it, a short one is shown.
void describe_design_scheme(Terminal& out, const Design& design,
                            const std::optional<std::string>& written_to);

}  // namespace dapac
