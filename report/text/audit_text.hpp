#pragma once

#include "batch/assessment.hpp"
#include "report/text/terminal.hpp"

namespace dapac {

// These serve the terminal and the HTML page alike.
std::string audited_system_text(const Scenario& system);
std::vector<Cells> privacy_rows(const Scenario& system, const Assessment& found);
/// How privacy was decided, and which servers first learn anything.
std::string privacy_note(const Scenario& system, const Assessment& found);
std::vector<Cells> secrecy_rows(const Assessment& found);
/// Servers that guard nothing, and what the figures leave out.
std::vector<std::string> secrecy_notes(const Scenario& system, const Assessment& found);
/// What is proved where nothing leaks, and on what assumptions.
std::string secrecy_proof(const Assessment& found);

void describe_audit(Terminal& out, const Scenario& system, const Assessment& found);

}  // namespace dapac
