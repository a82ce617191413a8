#pragma once

#include "cli/report/text/phrases.hpp"
#include "simulator/conformance/conformance.hpp"

namespace dapac {

/// What each outside program did in a run.
void describe_programs(Terminal& out, std::span<const ProgramUse> programs);

Finding conformance_finding(const Conformance& found);
/// How much was played, and whether a difference came again.
std::vector<std::string> conformance_lines(const Conformance& found);
/// The difference as a sentence, with its details on further lines.
std::string difference_text(const ProgramDifference& difference);
void describe_conformance(Terminal& out, const Conformance& found);

}  // namespace dapac
