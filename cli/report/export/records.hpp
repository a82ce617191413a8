#pragma once

#include <nlohmann/json_fwd.hpp>

#include "cli/report/text/design_text.hpp"
#include "simulator/audit/scheme_audit.hpp"
#include "simulator/sweep/sweep.hpp"
#include "simulator/trace/summary.hpp"

// What programs read. docs/results.md defines each key.
namespace dapac {

/// From 1.
nlohmann::ordered_json server_numbers(ServerSet servers);

std::string audit_json(const System& system, const SchemeAudit& found);
/// What `dapac-verify` checks. The proof lists every case.
std::string certificate_json(const Scheme& scheme, const Proof& proof);
/// Values that only count from 1 are given by their number.
nlohmann::ordered_json values_json(const Attribute& attribute);
/// A scenario that was made of a history, as a file that needs no other.
std::string scenario_text(const Scenario& scenario);
std::string attack_scenario(const ProvenAttack& attack);
std::string scheme_file_text(const Description& scheme);
std::string run_json(const ScenarioOutline& scenario, const RunResult& run);
std::string trace_json(const TraceSummary& summary);
std::string sweep_json_lines(std::span<const SweepPoint> points);
std::string sweep_csv(std::span<const SweepPoint> points);
std::string design_json(const Design& design);

/// A map as a person would write it in YAML, so that dapac reads the same back.
std::string yaml_text(const nlohmann::ordered_json& map);

}  // namespace dapac
