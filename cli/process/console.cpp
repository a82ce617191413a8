#include "cli/process/console.hpp"

#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <tuple>

#include "base/text/printable.hpp"
#include "cli/process/signals.hpp"

namespace dapac {
namespace {

std::atomic<int> print_error = 0;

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
  std::ignore = std::fwrite(text.data(), 1, text.size(), stderr);
}

void inform(std::string_view what) { print_diagnostic("dapac: " + printable(what) + "\n"); }

void warn(std::string_view what) { inform("warning: " + std::string(what)); }

}  // namespace dapac
