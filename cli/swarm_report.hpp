#pragma once

#include "cli/junit_file.hpp"
#include "cli/replay_commands.hpp"
#include "cli/report/text/swarm_text.hpp"
#include "simulator/swarm/chance_warnings.hpp"

namespace dapac {

/// All that is said of a swarm's runs, whether one machine did them or `dapac merge` read them.
class SwarmReport {
 public:
  struct Settings {
    std::string program;
    bool json = false;
    /// Whether the warnings that depend on chance are still to be judged, and can be.
    bool judges_chance = false;
    /// The options for outside programs, which a replay needs too.
    std::string outside_words{};
  };

  SwarmReport(const SwarmPlan& plan, const RunList& runs, JUnitFile& junit, Settings settings);

  /// Takes the runs in order. It may fail one for its warnings.
  void add(FinishedRun& run);
  void print_summary(Micros took, SwarmSummary::Shortfall shortfall) const;
  /// Words for people go to standard error while standard output carries JSON.
  void say(const std::function<void(Terminal&)>& describe) const;

  [[nodiscard]] const SwarmSummary& summary() const { return summary_; }
  [[nodiscard]] const ReplayCommands& commands() const { return commands_; }
  [[nodiscard]] ExitStatus verdict() const {
    return summary_.failed() == 0 ? ExitStatus::held : ExitStatus::failed;
  }

 private:
  const SwarmPlan& plan_;
  const RunList& runs_;
  JUnitFile& junit_;
  Settings settings_;
  ReplayCommands commands_{settings_.program, plan_, settings_.outside_words};
  SwarmSummary summary_{plan_.outlines, runs_.size()};
  ChanceWarnings chance_warnings_;
};

}  // namespace dapac
