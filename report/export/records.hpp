#pragma once

#include "batch/sweep.hpp"
#include "report/text/audit_text.hpp"
#include "trace/digest.hpp"

// What programs read. docs/results.md defines each key.
namespace dapac {

std::string audit_json(const AuditFindings& findings);
std::string digest_json(const Digest& digest);
std::string sweep_json_lines(std::span<const SweepPoint> points);
std::string sweep_csv(std::span<const SweepPoint> points);

}  // namespace dapac
