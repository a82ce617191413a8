#pragma once

#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/output_files.hpp"
#include "simulator/swarm/packing.hpp"
#include "simulator/swarm/swarm.hpp"

namespace dapac {

/// The scenarios and seeds that `dapac run` is given, and how to name them to others.
class RunInputs {
 public:
  /// Reads every scenario, and adds its files to `files`.
  RunInputs(const RunArguments& arguments, FilePlan& files);

  [[nodiscard]] const std::vector<Scenario>& scenarios() const { return scenarios_; }
  [[nodiscard]] std::optional<CountRange> seeds() const;
  [[nodiscard]] SwarmPlan plan(Transport transport) const;
  [[nodiscard]] nlohmann::ordered_json tree_of(std::size_t scenario) const;
  /// For a worker or, with digests for the files, for a resume file of format 1.
  [[nodiscard]] std::string packed_job(std::optional<CountRange> seeds, Transport transport,
                                       bool digests_only) const;

 private:
  void add(Source source, const FileLookup& lookup);
  [[nodiscard]] Shard shard() const;
  /// For each scenario, what decides its results.
  [[nodiscard]] std::vector<ScenarioParts> parts(Transport transport) const;

  const RunArguments& arguments_;
  std::vector<Scenario> scenarios_;
  /// What each was read from.
  std::deque<ScenarioDocument> documents_;
  /// How each scenario is named on a command line.
  std::vector<std::string> origins_;
};

}  // namespace dapac
