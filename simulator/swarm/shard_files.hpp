#pragma once

#include <set>

#include "simulator/swarm/resume_format.hpp"
#include "simulator/swarm/stored_runs.hpp"

namespace dapac {

/// The resume files of a swarm's shards, read as one. It changes none of them.
class ShardFiles {
 public:
  using Warn = std::function<void(const std::string&)>;

  /// Throws `InputError` unless they are shards of one swarm. A file that is not there gets only
  /// a warning, since its job may never have started.
  ShardFiles(std::span<const NamedFile> named, const Warn& warn);

  /// That of the lowest shard, so that the order of the files does not matter.
  [[nodiscard]] const SwarmPlan& plan() const { return plan_; }
  [[nodiscard]] const RunList& runs() const { return runs_; }

  /// What is lacking for a verdict. The shards are in order of number.
  struct Gaps {
    std::vector<std::uint64_t> missing;
    std::vector<std::uint64_t> unfinished;

    [[nodiscard]] bool empty() const { return missing.empty() && unfinished.empty(); }
  };
  /// Hands over each run once, in the order in which one machine would. Call it once.
  Gaps merge(const std::function<void(FinishedRun&)>& deliver, const std::atomic<bool>& stop);

 private:
  struct File {
    std::string name;
    std::filesystem::path path;
    std::uint64_t records_start = 0;
    std::optional<SwarmPlan> plan{};
  };

  static std::optional<File> survey(const NamedFile& file, const Warn& warn);
  void agree_on_plan(const std::vector<File>& files);
  void find_runs(const File& file);
  [[nodiscard]] std::optional<FinishedRun> usable_run(std::string_view bytes,
                                                      std::size_t scenario) const;

  SwarmPlan plan_;
  RunList runs_;
  std::vector<std::string> digests_;
  /// The shards that some file says that it is.
  std::set<std::uint64_t> given_;
  StoredRuns stored_{std::bind_front(&ShardFiles::usable_run, this)};
};

}  // namespace dapac
