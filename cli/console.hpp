#pragma once

#include <chrono>
#include <system_error>

#include "report/text/terminal.hpp"
#include "runner/run.hpp"

namespace dapac {

/// Text for standard output, in colour if that is a terminal and NO_COLOR is not set.
Terminal stdout_text();
/// Writes to standard output. A failure interrupts the work, so that files are still written.
void print(std::string_view text);
std::error_code print_failure();
/// Writes text that is already printable to standard error.
void print_diagnostic(std::string_view text);
void inform(std::string_view what);
void warn(std::string_view what);

/// One line on standard error, drawn only on a terminal and only for work that takes a while.
class Progress {
 public:
  Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  [[nodiscard]] bool is_due() const {
    return enabled_ && std::chrono::steady_clock::now() >= next_draw_;
  }
  void update(std::string_view what, std::uint64_t done, std::uint64_t total);
  void clear();
  /// Empty where nothing would be drawn.
  ProgressHook hook();

 private:
  bool enabled_;
  bool drawn_ = false;
  std::chrono::steady_clock::time_point next_draw_;
};

}  // namespace dapac
