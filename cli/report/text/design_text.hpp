#pragma once

#include "base/text/terminal.hpp"
#include "simulator/design/design.hpp"

namespace dapac {

void describe_design_bound(Terminal& out, const Design& design);
/// `written_to` is the file that holds any scheme. Without it, a short one is shown.
void describe_design_scheme(Terminal& out, const Design& design,
                            const std::optional<std::string>& written_to);

/// K, or each attribute's number of values if they differ.
std::string designed_sizes_text(const DesignProblem& problem);
/// One design for each N and T that has a formula.
std::vector<const DesignSummary*> first_with_each_formula(std::span<const DesignSummary> designs);
void describe_designs(Terminal& out, std::span<const DesignSummary> designs);

}  // namespace dapac
