#pragma once

#include "base/text/terminal.hpp"
#include "simulator/swarm/swarm.hpp"
#include "simulator/swarm/swarm_plan.hpp"

namespace dapac {

/// Quoted, if a shell would need that.
std::string shell_word(std::string_view word);

/// The commands that do one of a swarm's runs again.
class ReplayCommands {
 public:
  ReplayCommands(std::string program, const SwarmPlan& plan, std::string outside_words = {})
      : program_(std::move(program)), plan_(plan), outside_words_(std::move(outside_words)) {}

  [[nodiscard]] std::string replay(const FinishedRun& run) const;
  /// The lines that say how to replay a failed run, and how to shrink it if that can be done.
  [[nodiscard]] std::vector<Cells> lines_for(const FinishedRun& run) const;

 private:
  [[nodiscard]] std::string command_for(std::string_view command, const FinishedRun& run) const;

  std::string program_;
  const SwarmPlan& plan_;
  std::string outside_words_;
};

}  // namespace dapac
