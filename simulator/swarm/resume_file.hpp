#pragma once

#include <set>

#include "simulator/swarm/packing.hpp"
#include "simulator/swarm/record_file.hpp"
#include "simulator/swarm/run_queue.hpp"

namespace dapac {

constexpr std::string_view resume_file_mark = "dapac resume file, ";

/// The file of `--resume`. docs/clusters.md gives its format.
class ResumeFile {
 public:
  /// The digest by which format 1 names the present swarm, if it had these seeds.
  using JobDigest = std::function<std::string(std::optional<Bounds> seeds)>;

  /// Takes the parts of each of the swarm's scenarios. Throws `InputError`, and changes nothing,
  /// if the file holds runs of another.
  ResumeFile(std::filesystem::path path, const Swarm& swarm, std::vector<ScenarioParts> parts,
             const JobDigest& job_digest);

  struct Resumed {
    std::uint64_t held = 0;
    /// Runs of format 1 that lack keys of today's results.
    std::uint64_t outdated = 0;
    RecordFile::Damage damage{};
  };
  /// Hands the queue each of its runs that the file holds, and has it record the rest.
  Resumed resume(RunQueue& queue, Strictness strictness);

 private:
  /// Nothing for bytes that are no record of this swarm's.
  [[nodiscard]] std::optional<ResumeRecord> record_in(std::string_view bytes,
                                                      bool& is_outdated) const;
  void check_scenarios();
  void check_first_format(std::string_view digest, const JobDigest& job_digest) const;

  RecordFile file_;
  const Swarm& swarm_;
  std::vector<ScenarioParts> parts_;
  std::vector<std::string> digests_;
  std::size_t heading_bytes_ = 0;
  /// The scenarios whose parts the file lists.
  std::set<std::string> listed_;
  /// The scenarios that records of format 1 know by a number.
  std::map<std::uint64_t, std::string> numbered_;
};

/// A short name for some bytes, such as a job or a file that it reads.
std::string digest_of(std::string_view bytes);

}  // namespace dapac
