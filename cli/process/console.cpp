#include "cli/process/console.hpp"

#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <mutex>
#include <tuple>
#include <utility>

#include "cli/process/signals.hpp"

namespace dapac {
namespace {

std::atomic<int> print_error = 0;
std::mutex diagnostics_mutex;
bool status_is_drawn = false;

void write_over_status(std::string_view text) {
  if (std::exchange(status_is_drawn, false)) std::ignore = std::fputs("\r\x1b[K", stderr);
  std::ignore = std::fwrite(text.data(), 1, text.size(), stderr);
}

std::string_view environment(const char* name) {
  const auto* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool is_capable_terminal(int descriptor) {
  return isatty(descriptor) != 0 && environment("TERM") != "dumb";
}

}  // namespace

Terminal stdout_text() {
  return Terminal(is_capable_terminal(STDOUT_FILENO) && environment("NO_COLOR").empty());
}

bool can_redraw_diagnostics() { return is_capable_terminal(STDERR_FILENO); }

void print(std::string_view text) {
  if (print_error != 0) return;
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    print_error = errno;
    interrupt();
  }
}

std::error_code print_failure() { return {print_error, std::generic_category()}; }

void print_diagnostic(std::string_view text) {
  const std::scoped_lock lock(diagnostics_mutex);
  write_over_status(text);
}

void draw_status(std::string_view line) {
  const std::scoped_lock lock(diagnostics_mutex);
  // The first drawing starts from a clean line too.
  if (!line.empty()) status_is_drawn = true;
  write_over_status(line);
  status_is_drawn = !line.empty();
}

}  // namespace dapac
