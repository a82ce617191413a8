#pragma once

#include <cstdio>

#include "swarm/run_queue.hpp"

namespace dapac {

constexpr std::string_view resume_file_mark = "dapac resume file, version ";

/// The file of `--resume`: a line that says what it is for, and then each finished run with its
/// length and checksum. Whatever follows the last whole run is dropped.
class ResumeFile {
 public:
  /// Opens or makes the file. Throws `InputError`, and changes nothing, if it is for another job.
  ResumeFile(std::filesystem::path path, std::string_view job_digest);

  /// Hands the queue each run that the file holds, and has it record the rest. Returns how many.
  std::uint64_t resume(RunQueue& queue, std::uint64_t run_count);

 private:
  std::optional<FinishedRun> read_run();
  void append(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

/// A short name for some bytes, such as a job or a file that it reads.
std::string digest_of(std::string_view bytes);

}  // namespace dapac
