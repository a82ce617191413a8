#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>

#include "actors/events/secrecy_totals.hpp"
#include "simulator/programs/role.hpp"
#include "simulator/scenario/outline.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// A stolen file or, without files, message. What is missing of it is zeros.
struct StolenFile {
  Bytes bytes;
  bool is_whole = false;
};

using StolenFiles = std::map<std::string, StolenFile>;

struct RunResult {
  Seed seed{};
  Transport transport = Transport::sim;
  std::vector<std::string> failures;
  /// One for each failure.
  std::vector<FailureCause> causes;
  std::vector<std::string> warnings;
  /// For each warning that another seed might not get, how it begins under every seed.
  std::vector<std::string> chance_warnings;
  std::uint64_t common_randomness_bytes = 0;
  std::string fingerprint;
  /// Those that finished, in the scenario's order.
  std::vector<StepResult> steps;
  std::vector<ObserverResult> observers;
  /// For each outage, whether it dropped a frame.
  std::vector<bool> outages_met;
  /// Each named user's message as it decoded it, if `RunOptions` asks for them.
  std::map<UserId, Frame> retrieved;
  /// What each stole, if `RunOptions` asks for that.
  std::map<UserId, StolenFiles> stolen_files;
  /// By a lack of memory, which is no verdict on the scenario.
  bool cut_short = false;
  /// These two are never stored, since a run with outside programs stays in its process.
  std::vector<ProgramUse> programs;
  std::optional<ProgramFault> program_fault;

  void fail(FailureCause cause, std::string sentence) {
    causes.push_back(std::move(cause));
    failures.push_back(std::move(sentence));
  }
  void fail_for_warnings(std::size_t count) {
    fail({Cause::expectation},
         "--strict allows no warning, and this run has " + std::to_string(count) + ".");
  }
  [[nodiscard]] bool passed() const { return failures.empty(); }
  /// The place of the first failure with the worst cause. The run has one.
  [[nodiscard]] std::size_t worst_failure() const {
    return static_cast<std::size_t>(
        std::ranges::min_element(causes, {},
                                 [](const FailureCause& one) { return mildness(one.cause); }) -
        causes.begin());
  }
  [[nodiscard]] std::map<Outcome, std::uint64_t> outcomes() const {
    std::map<Outcome, std::uint64_t> all;
    for (const auto& step : steps) {
      for (const auto& [outcome, count] : step.outcomes) all[outcome] += count;
    }
    return all;
  }
  [[nodiscard]] SecrecyTotals secrecy() const {
    SecrecyTotals totals;
    for (const auto& step : steps) {
      totals.add_step(step.newly_leaked_bytes, step.wrong_rows, step.retrievals(),
                      step.tests_secrecy);
    }
    totals.is_unfinished = std::ranges::any_of(causes, ends_a_run, &FailureCause::cause);
    return totals;
  }
};

std::vector<std::string> silent_servers(std::span<const std::string> servers,
                                        const StepResult& step);

nlohmann::ordered_json json_of(std::span<const std::string> servers, const StepResult& step);
nlohmann::ordered_json json_of(const Attributes& attributes, std::span<const ChunkId> chunks);
nlohmann::ordered_json json_of(const ObserverResult& result);
nlohmann::ordered_json json_of(const ProgramFault& fault);
nlohmann::ordered_json json_of(const ScenarioOutline& scenario, const RunResult& run);

}  // namespace dapac
