#pragma once

#include "cli/report/text/phrases.hpp"
#include "simulator/audit/scheme_audit.hpp"

namespace dapac {

// What an audit says of privacy, on the terminal and on the page.

constexpr std::string_view privacy_scope =
    "The figures are for one retrieval unless they say otherwise, and take all policies to be "
    "equally likely.";
constexpr std::string_view times_note =
    "The times of queries, and users who come back after a lie, are not covered.";

std::vector<Cells> privacy_rows(const System& system, const SchemeAudit& found);
/// How privacy was decided, and which servers first learn anything.
std::string privacy_note(const System& system, const SchemeAudit& found);
Finding privacy_finding(const System& system, const SchemeAudit& found);
/// What stands beside that finding: its reach, and which operators must be kept apart.
std::vector<std::string> privacy_remarks(const System& system, const SchemeAudit& found);

/// Its reasons are left out.
Finding timing_finding(const Timing& timing);

}  // namespace dapac
