#pragma once

#include "cli/report/text/phrases.hpp"
#include "simulator/audit/scheme_audit.hpp"

namespace dapac {

// Who is exposed, on the terminal and on the page. All but the first need a population.

/// Whom the figures are about, or that there is nobody.
std::string population_text(const SchemeAudit& found);
/// For the `most` sets of servers that guess best.
std::vector<Cells> exposure_rows(const System& system, const SchemeAudit& found, std::size_t most);
std::string exposure_key(const SchemeAudit& found);
/// The `most` classes that the verified values expose worst. It has only a heading if nothing is
/// hidden.
std::vector<Cells> exposed_class_rows(const System& system, const SchemeAudit& found,
                                      std::size_t most);
/// The worst of it in a sentence, to stand beside the verdict.
std::string exposure_remark(const System& system, const SchemeAudit& found);

}  // namespace dapac
