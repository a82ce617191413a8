#pragma once

#include <ostream>
#include "simulator/audit/scheme_audit.hpp"

namespace dapac {

/// A row for each row of the population and each audited set of servers. The audit has a
/// population.
void write_exposure_csv(std::ostream& out, const System& system, const SchemeAudit& found);

}  // namespace dapac
