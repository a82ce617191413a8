#pragma once

#include <deque>

#include "actors/run_error.hpp"
#include "simulator/programs/program_pool.hpp"

namespace dapac {

class ProgramError : public RunError {
 public:
  explicit ProgramError(ProgramFault its) : RunError(its.headline()), fault(std::move(its)) {}

  ProgramFault fault;
};

/// One run's exchange of lines with one process. Each call may throw `ProgramError`, `Interrupted`,
/// or `InputError` for a command that cannot start.
class Program {
 public:
  /// Takes a line, and throws `std::invalid_argument` for one that does not fit.
  using Reader = std::function<void(std::string_view)>;

  /// Beyond what its bytes need, a line may be this long.
  static constexpr std::size_t spare_line_bytes = std::size_t{1} << 20;

  Program(ProgramPool& pool, const Assignment& assignment, std::string part);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  [[nodiscard]] const std::string& part() const { return part_; }
  /// Whether it has had `init`, and has not been killed since.
  [[nodiscard]] bool is_ready() const { return is_ready_; }
  /// Empty at first, and kept when the process is killed.
  const std::filesystem::path& state_folder();

  /// Starts the process if need be. `send_init` may send that line in pieces.
  void start(const std::function<void()>& send_init);
  void kill();
  /// A line, with its line break, or a piece of one.
  void send(std::string_view text);
  /// `expected` is the type of the line, and `data_bytes` how much it may have in hex.
  void receive(std::string_view expected, std::size_t data_bytes, const Reader& read);

 private:
  ChildProcess& process();
  /// Waits a moment for the process, and fails if it will never do what is `awaited`.
  void wait(bool wants_room, std::size_t most_output, std::string_view awaited);
  void take_errors();
  [[noreturn]] void fail_for_closed_pipe(std::string_view awaited);
  [[noreturn]] void fail(ProgramFault::Kind kind, std::string deed, std::string_view wrote = {});

  ProgramPool& pool_;
  const Assignment& assignment_;
  std::string part_;
  std::unique_ptr<ChildProcess> process_;
  std::filesystem::path state_folder_;
  bool is_ready_ = false;
  bool has_replied_ = false;
  /// While it is set, the process is not fit for another run.
  bool is_mid_line_ = false;
  std::chrono::steady_clock::time_point deadline_;
  /// The start of the latest line that it was sent.
  std::string latest_sent_;
  std::string output_;
  /// The last line of its standard error, until that is whole, and a few before it.
  std::string errors_;
  std::deque<std::string> latest_errors_;
  /// Since the latest line began.
  std::size_t error_bytes_ = 0;
};

}  // namespace dapac
