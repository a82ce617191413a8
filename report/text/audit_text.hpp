#pragma once

#include "audit/privacy.hpp"
#include "audit/worst_theft.hpp"
#include "batch/trial.hpp"
#include "report/text/terminal.hpp"
#include "runner/scenario.hpp"

namespace dapac {

struct AuditFindings {
  std::vector<Privacy> privacy;
  WorstTheft secrecy;
  ServerTrial trial;
};

void describe_audit(Terminal& out, const Scenario& system, const AuditFindings& findings);

}  // namespace dapac
