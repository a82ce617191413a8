#pragma once

#include "simulator/audit/scheme_audit.hpp"
#include "simulator/sweep/sweep.hpp"
#include "simulator/trace/summary.hpp"

// Each is one self-contained page, without scripts.
namespace dapac {

std::string run_page(const TraceSummary& summary);
std::string audit_page(const System& system, const std::string& scenario_name,
                       const SchemeAudit& found);
/// There is at least one point, and fewer than were planned after an interruption.
std::string sweep_page(std::span<const SweepPoint> points, std::uint64_t message_bytes,
                       std::uint64_t planned_points);

}  // namespace dapac
