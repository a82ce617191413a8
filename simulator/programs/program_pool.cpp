#include "simulator/programs/program_pool.hpp"

#include <fmt/format.h>

#include <thread>

#include "base/input_error.hpp"
#include "base/text/printable.hpp"
#include "base/text/wording.hpp"

namespace dapac {
namespace {

/// A shell that cannot run its command has ended by then, on any but a very busy machine. There the
/// first run notices it.
constexpr auto shell_start_time = std::chrono::milliseconds(50);
/// How long a program has to end by itself once its input has.
constexpr auto grace_time = std::chrono::milliseconds(500);
constexpr auto shortest_wait = std::chrono::milliseconds(1);

}  // namespace

ProgramPool::ProgramPool(ProgramSettings settings) : settings_(std::move(settings)) {
  for (const auto& assignment : settings_.assignments) {
    idle_.emplace(&assignment, std::make_unique<ChildProcess>(assignment.command))->second->start();
  }
  std::this_thread::sleep_for(shell_start_time);
  for (const auto& [assignment, process] : idle_) {
    const auto ending = process->ending();
    if (!ending || !ending->is_of_a_shell_that_failed()) continue;
    std::string output;
    std::string errors;
    process->wait({}, false, output, errors);
    require_started(*assignment, *ending, errors);
  }
}

void ProgramPool::require_started(const Assignment& assignment, ChildProcess::Ending ending,
                                  std::string_view errors) {
  if (!ending.is_of_a_shell_that_failed()) return;
  errors = errors.substr(0, errors.find_last_not_of('\n') + 1);
  const auto last_line = errors.substr(errors.rfind('\n') + 1);
  throw InputError(printable(
      fmt::format("dapac: --program: {} cannot be started: {}", in_quotes(assignment.command),
                  last_line.empty() ? fmt::format("the shell exited with status {}", ending.code)
                                    : last_line)));
}

const Assignment* ProgramPool::assignment_for(ProgramRole role, std::string_view name) const {
  const Assignment* found = nullptr;
  for (const auto& one : settings_.assignments) {
    if (one.role != role) continue;
    if (one.name == name) return &one;
    if (one.name.empty()) found = &one;
  }
  return found;
}

std::unique_ptr<ChildProcess> ProgramPool::take(const Assignment& assignment) {
  {
    const std::scoped_lock lock(mutex_);
    if (auto idle = idle_.extract(&assignment)) return std::move(idle.mapped());
  }
  return std::make_unique<ChildProcess>(assignment.command);
}

void ProgramPool::give_back(const Assignment& assignment, std::unique_ptr<ChildProcess> process) {
  const std::scoped_lock lock(mutex_);
  idle_.emplace(&assignment, std::move(process));
}

void ProgramPool::end_idle() {
  const std::scoped_lock lock(mutex_);
  for (const auto& [assignment, process] : idle_) process->close_input();
  const auto deadline = std::chrono::steady_clock::now() + grace_time;
  for (const auto& [assignment, process] : idle_) {
    std::string errors;
    for (bool is_busy = process->is_started(); is_busy;) {
      std::string output;
      const bool had_ended = process->ending().has_value();
      is_busy = (process->wait(shortest_wait, false, output, errors) || !had_ended) &&
                std::chrono::steady_clock::now() < deadline;
    }
    for (std::string_view rest = errors; settings_.log && !rest.empty();) {
      const auto line = rest.substr(0, rest.find('\n'));
      settings_.log(assignment->role, assignment->part(), line);
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    }
  }
  idle_.clear();
}

}  // namespace dapac
