#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <mutex>

#include "base/machine/child_process.hpp"
#include "simulator/programs/role.hpp"

namespace dapac {

struct ProgramSettings {
  std::vector<Assignment> assignments;
  /// For each line to be taken and replied to.
  Micros timeout = std::chrono::seconds(10);
  /// Takes each line of a program's standard error, on any thread.
  std::function<void(ProgramRole, std::string_view part, std::string_view line)> log{};
  const std::atomic<bool>* stop = nullptr;
};

/// The processes of one command of dapac's. Starting one may take longer than a run, so those that
/// a run leaves in good order are kept for the next. Any thread may use it.
class ProgramPool {
 public:
  /// Starts each command once. Throws `InputError` for one that the shell cannot run.
  explicit ProgramPool(ProgramSettings settings);
  ~ProgramPool() { end_idle(); }

  [[nodiscard]] const ProgramSettings& settings() const { return settings_; }
  /// The one with this name, or else the one for the whole role. It may be null.
  [[nodiscard]] const Assignment* assignment_for(ProgramRole role, std::string_view name) const;

  std::unique_ptr<ChildProcess> take(const Assignment& assignment);
  void give_back(const Assignment& assignment, std::unique_ptr<ChildProcess> process);
  /// Later runs then get new processes.
  void end_idle();

  /// Throws `InputError` if this is how a shell ends that could not run the command.
  static void require_started(const Assignment& assignment, ChildProcess::Ending ending,
                              std::string_view errors);

 private:
  ProgramSettings settings_;
  std::mutex mutex_;
  std::multimap<const Assignment*, std::unique_ptr<ChildProcess>> idle_;
};

}  // namespace dapac
