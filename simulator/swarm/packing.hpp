#pragma once

#include "simulator/swarm/record_file.hpp"
#include "simulator/swarm/swarm.hpp"
#include "simulator/swarm/swarm_plan.hpp"

// What one process hands another, as bytes. Resume files hold them too, so any change here needs
// a new format of that file, and a way to read the old ones. A new figure of a step needs neither.
namespace dapac {

/// Each is the digit that a file's heading has. From format 2 on, each record starts with it too.
enum class ResumeFormat : char {
  first = '1',
  with_causes = '2',
  named_figures = '3',
  with_user_scores = '4',
  with_replicas = '5',
  latest = with_replicas
};

/// A scenario with all that it names, so that it can be read without a disk.
struct PackedScenario {
  std::string name;
  std::string text;
  std::map<std::string, std::string> files;
};

/// All that decides a swarm's results.
struct Job {
  std::vector<PackedScenario> scenarios;
  std::vector<std::string> overrides;
  std::optional<CountRange> seeds;
  Transport transport = Transport::sim;
  bool strict = false;
};

/// One record of a resume file: a scenario's parts, one of its runs, the swarm's plan, or the
/// damaged ranges that have been reported.
struct ResumeRecord {
  /// The digest of the scenario's parts. It is empty in the last two kinds.
  std::string scenario;
  std::variant<ScenarioParts, FinishedRun, SwarmPlan, std::vector<FileRange>> content;
  /// With the parts of a scenario that the file's records of format 1 know by this number.
  std::optional<std::uint64_t> first_format_number{};
  /// With a run, from format 3 on: those that reading its scenario gave. They depend on the
  /// spelling, which the parts leave out, and can fail a run under `--strict`.
  std::optional<std::vector<std::string>> reader_warnings{};
};

/// How a `ResumeRecord` begins, which is much quicker to read than a whole run.
struct RecordKey {
  std::string scenario;
  /// Only a run has one.
  std::optional<Seed> seed;
};

/// A record of a resume file of format 1, which has no causes.
struct FirstFormatRun {
  FinishedRun run;
};

/// For a `Job`, the structures above, or a vector of runs or of their numbers. Files that a run
/// was asked to keep are left out.
template <class Packable>
std::string pack(const Packable& value);
/// Throws `std::runtime_error` on bytes that end early.
template <class Packable>
Packable unpack(std::string_view bytes, ResumeFormat format = ResumeFormat::latest);

}  // namespace dapac
