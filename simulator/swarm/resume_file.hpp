#pragma once

#include <set>

#include "simulator/swarm/resume_format.hpp"
#include "simulator/swarm/run_queue.hpp"
#include "simulator/swarm/stored_runs.hpp"

namespace dapac {

/// The file of `--resume`.
class ResumeFile {
 public:
  /// The digest by which format 1 names the present swarm, if it had these seeds.
  using JobDigest = std::function<std::string(std::optional<CountRange> seeds)>;

  /// Throws `InputError`, and changes nothing, if the file holds another shard, or runs of another
  /// scenario.
  ResumeFile(std::filesystem::path path, const Swarm& swarm, const SwarmPlan& plan,
             const JobDigest& job_digest);

  struct Resumed {
    std::uint64_t held = 0;
    /// Runs of earlier releases whose results may differ today.
    std::uint64_t outdated = 0;
    /// What no earlier resume has reported.
    std::vector<FileRange> damage{};
  };
  /// Has the queue take those of its runs that the file holds, and record the rest.
  Resumed resume(RunQueue& queue);
  /// Throws unless every record has reached the disk.
  void finish() { file_.finish(); }
  [[nodiscard]] std::error_code lock_error() const { return file_.lock_error(); }

 private:
  struct StoredRun {
    /// Its scenario's.
    std::string digest;
    FinishedRun run;
    bool is_outdated = false;
    std::optional<std::vector<std::string>> reader_warnings{};
  };

  [[nodiscard]] std::optional<StoredRun> run_in(std::string_view bytes) const;
  /// Numbers it as a run of that scenario. Returns false if it is none that the swarm has.
  bool assign(StoredRun& stored, std::size_t scenario) const;
  /// Nothing if the record holds no run that can stand for one of that scenario's.
  [[nodiscard]] std::optional<FinishedRun> usable_run(std::string_view bytes,
                                                      std::size_t scenario) const;
  void check_scenarios(RecordReader& reader);
  void check_shard() const;
  void check_first_format(RecordReader& reader, const JobDigest& job_digest) const;
  Resumed find_runs(RecordReader& reader);
  void record_swarm();

  RecordWriter file_;
  const Swarm& swarm_;
  const SwarmPlan& plan_;
  std::vector<std::string> digests_ = plan_.digests();
  Heading heading_;
  ResumeNotes notes_;
  /// The scenarios whose parts the file lists.
  std::set<std::string> listed_;
  /// The scenarios that records of format 1 know by a number.
  std::map<std::uint64_t, std::string> numbered_;
  StoredRuns stored_{std::bind_front(&ResumeFile::usable_run, this)};
};

}  // namespace dapac
