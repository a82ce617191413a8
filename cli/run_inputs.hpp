#pragma once

#include "cli/output_files.hpp"
#include "input/text/source.hpp"
#include "swarm/swarm.hpp"

namespace dapac {

/// The scenarios and seeds that `dapac run` is given, and how to name them to others.
class RunInputs {
 public:
  /// Reads every scenario, and adds its files to `files`.
  RunInputs(const RunArguments& arguments, FilePlan& files);

  [[nodiscard]] const std::vector<Scenario>& scenarios() const { return scenarios_; }
  [[nodiscard]] std::optional<Bounds> seeds() const;
  [[nodiscard]] std::string replay_command(const FinishedRun& run) const;
  /// All that decides the results: for a worker or, with digests for the files, for a resume file.
  [[nodiscard]] std::string packed_job(const RunOptions& options, bool digests_only) const;

 private:
  const RunArguments& arguments_;
  std::vector<Scenario> scenarios_;
  std::vector<Source> sources_;
  /// How each scenario is named on a command line.
  std::vector<std::string> origins_;
};

}  // namespace dapac
