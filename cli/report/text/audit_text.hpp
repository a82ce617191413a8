#pragma once

#include "base/text/terminal.hpp"
#include "cli/report/text/phrases.hpp"
#include "simulator/audit/scheme_audit.hpp"

namespace dapac {

// These serve the terminal and the HTML page alike.
std::string audited_system_text(const System& system);
std::vector<Cells> secrecy_rows(const SchemeAudit& found);
/// Servers that guard nothing, and what the figures leave out.
std::vector<std::string> secrecy_notes(const System& system, const SchemeAudit& found);
/// The measured rate, and the description's for any numbers of values.
std::string rate_text(const System& system, const SchemeAudit& found);
/// For the first few chunks, the groups whose shares XOR to each.
std::vector<std::string> decoder_lines(const System& system);

Finding secrecy_finding(const SchemeAudit& found);
/// How far a proof reaches. Empty unless secrecy is proved.
std::string proof_text(const SchemeAudit& found);

/// What the search played and met, in sentences.
std::vector<std::string> search_lines(const System& system, const SchemeAudit& found);

/// What the check of independence compared.
std::string independence_text(const SchemeAudit& found);

void describe_audit(Terminal& out, const System& system, const SchemeAudit& found);

}  // namespace dapac
