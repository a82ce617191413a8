#pragma once

#include <chrono>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace dapac {

/// A shell command in a session of its own, with a pipe on each standard stream and a
/// scratch folder. Its processes and the folder go with this object, or with this process, however
/// that ends. Every call may throw `std::system_error`.
class ChildProcess {
 public:
  struct Ending {
    bool by_signal = false;
    /// The exit status, or the signal.
    int code = 0;

    /// Whether the shell could not find, run or parse the command.
    [[nodiscard]] bool is_of_a_shell_that_failed() const {
      return !by_signal && (code == 126 || code == 127);
    }
  };

  /// It does not start yet.
  explicit ChildProcess(std::string command);
  ~ChildProcess();

  void start();
  /// Kills all its processes, and waits until they are gone. It may be started again.
  void kill();
  [[nodiscard]] bool is_started() const;
  /// Nothing while the command still runs.
  [[nodiscard]] std::optional<Ending> ending() const;

  /// Takes off `input` as much as the pipe has room for. Returns false if nobody reads it any more.
  bool write(std::string_view& input);
  void close_input();
  /// Waits until there is output or, if `wants_room`, room to write, and appends what has come.
  /// Returns whether anything happened in time.
  bool wait(std::chrono::milliseconds most, bool wants_room, std::string& output,
            std::string& errors);
  [[nodiscard]] bool has_closed_output() const;

  [[nodiscard]] const std::filesystem::path& folder() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dapac
