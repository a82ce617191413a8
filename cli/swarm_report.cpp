#include "cli/swarm_report.hpp"

#include <fmt/format.h>

#include "cli/logging.hpp"
#include "cli/process/console.hpp"
#include "cli/report/export/records.hpp"

namespace dapac {

SwarmReport::SwarmReport(const SwarmPlan& plan, const RunList& runs, JUnitFile& junit,
                         Settings settings)
    : plan_(plan), runs_(runs), junit_(junit), settings_(std::move(settings)) {}

void SwarmReport::add(FinishedRun& run) {
  const auto& scenario = plan_.outlines[run.scenario];
  if (settings_.judges_chance) chance_warnings_.judge(runs_, scenario, run);
  summary_.add(run);
  if (runs_.size() > 1 && is_logged(Logger::swarm, LogLevel::info)) {
    log_info(Logger::swarm,
             fmt::format("{}, seed {}, {}; {} of {} done", scenario.label, raw(run.result.seed),
                         run.result.passed() ? "passed" : "failed", summary_.finished(),
                         count_text(runs_.size(), "run")));
  }
  junit_.add(run, [&] { return commands_.replay(run); });
  if (settings_.json) print(run_json(scenario, run.result) + "\n");
}

void SwarmReport::print_summary(Micros took, SwarmSummary::Shortfall shortfall) const {
  say([&](Terminal& out) {
    summary_.describe(out, took, shortfall,
                      std::bind_front(&ReplayCommands::lines_for, &commands_));
  });
}

void SwarmReport::say(const std::function<void(Terminal&)>& describe) const {
  auto out = settings_.json ? Terminal(false) : stdout_text();
  describe(out);
  (settings_.json ? print_diagnostic : print)(out.text());
}

}  // namespace dapac
