#pragma once

#include <filesystem>

#include "simulator/design/design.hpp"

// Text to put into a paper with \input. Each begins its labels with `name`, so that one paper can
// hold several.
namespace dapac {

/// The file's name, with nothing in it that LaTeX might take for a command.
std::string label_of(const std::filesystem::path& file);

std::string sweep_latex(std::span<const SweepPoint> points, const std::string& name);
std::string audit_latex(const System& system, const SchemeAudit& found, const std::string& name);
std::string design_latex(std::span<const DesignSummary> designs, const std::string& name);

}  // namespace dapac
