#include "cli/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

#include "base/printable.hpp"
#include "cli/signals.hpp"

namespace dapac {
namespace {

constexpr auto draw_interval = std::chrono::milliseconds(100);
constexpr std::size_t bar_width = 24;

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

Progress::Progress()
    : enabled_(is_capable_terminal(STDERR_FILENO)),
      next_draw_(std::chrono::steady_clock::now() + 2 * draw_interval) {}

void Progress::update(std::string_view what, std::uint64_t done, std::uint64_t total) {
  if (!is_due()) return;
  next_draw_ = std::chrono::steady_clock::now() + draw_interval;
  const auto share = std::min(Fraction(done, total).real(), 1.0);
  const std::string filled(static_cast<std::size_t>(share * bar_width), '#');
  print_diagnostic(
      fmt::format("\r\x1b[K[{:-<{}}] {:3.0f}%  {}", filled, bar_width, 100 * share, what));
  drawn_ = true;
}

void Progress::clear() {
  if (std::exchange(drawn_, false)) print_diagnostic("\r\x1b[K");
}

ProgressHook Progress::hook() {
  if (!enabled_) return {};
  return [this](std::string_view what, std::uint64_t done, std::uint64_t total) {
    update(what, done, total);
  };
}

}  // namespace dapac
