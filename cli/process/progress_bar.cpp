#include "cli/process/progress_bar.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <system_error>
#include <utility>

#include "cli/process/console.hpp"

namespace dapac {
namespace {

constexpr auto draw_interval = std::chrono::milliseconds(100);
constexpr std::size_t bar_width = 16;

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string bar(std::uint64_t done, std::uint64_t total) {
  if (total == 0) return "";
  const auto proportion = std::min(static_cast<double>(done) / static_cast<double>(total), 1.0);
  const std::string filled(static_cast<std::size_t>(proportion * bar_width), '#');
  return fmt::format("[{:-<{}}] {:3.0f}%  ", filled, bar_width, 100 * proportion);
}

}  // namespace

ProgressBar::ProgressBar() {
  if (!can_redraw_diagnostics()) return;
  try {
    painter_ = std::jthread([this](const std::stop_token& stop) { keep_drawing(stop); });
    is_due_ = true;
  } catch (const std::system_error&) {
    // The work is done without a bar.
  }
}

ProgressBar::~ProgressBar() { clear(); }

void ProgressBar::update(std::string_view what, std::uint64_t done, std::uint64_t total) {
  if (!painter_.joinable()) return;
  const std::scoped_lock lock(mutex_);
  status_ = {std::string(what), done, total};
  is_due_ = false;
}

void ProgressBar::clear() {
  const std::scoped_lock lock(mutex_);
  status_.reset();
  is_due_ = painter_.joinable();
  draw_status("");
}

ProgressHook ProgressBar::hook() {
  if (!painter_.joinable()) return {};
  return [this](std::string_view what, std::uint64_t done, std::uint64_t total) {
    update(what, done, total);
  };
}

void ProgressBar::keep_drawing(const std::stop_token& stop) {
  const auto began = std::chrono::steady_clock::now();
  std::condition_variable_any sleeper;
  std::unique_lock lock(mutex_);
  for (auto pause = 2 * draw_interval;
       !sleeper.wait_for(lock, stop, pause, [&] { return stop.stop_requested(); });
       pause = draw_interval) {
    is_due_ = true;
    if (!status_) continue;
    const auto spent =
        std::chrono::floor<std::chrono::seconds>(std::chrono::steady_clock::now() - began).count();
    const auto clock = fmt::format("{}:{:02} ", spent / 60, spent % 60);
    auto line = clock + bar(status_->done, status_->total) + status_->what;
    // A line that wraps could not be erased. The words say more than the bar.
    const auto room = terminal_columns() - 1;
    if (line.size() > room) line = (clock + status_->what).substr(0, room);
    draw_status(line);
  }
}

}  // namespace dapac
