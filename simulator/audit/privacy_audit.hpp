#pragma once

#include "simulator/audit/scheme_audit.hpp"

namespace dapac {

/// Fills in what servers learn. Throws `OutOfReach`.
void add_privacy(const System& system, const AuditRequest& request, const ProgressHook& progress,
                 SchemeAudit& found);

/// Counts what those servers know of the population, once the client has been checked.
void add_exposure(const Scheme& scheme, const ProgressHook& progress, SchemeAudit& found);

}  // namespace dapac
