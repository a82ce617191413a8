#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "base/progress.hpp"

namespace dapac {

/// One line on standard error, drawn only on a terminal and only for work that takes a while.
/// A thread of its own draws it, so its clock goes on through work that cannot report.
class ProgressBar {
 public:
  ProgressBar();
  /// For work that cannot tell how far it is.
  explicit ProgressBar(std::string_view what) : ProgressBar() { update(what, 0, 0); }
  ~ProgressBar();

  /// Whether an update would be shown. It spares callers the making of its words.
  [[nodiscard]] bool is_due() const { return is_due_; }
  /// A total of 0 is an unknown one.
  void update(std::string_view what, std::uint64_t done, std::uint64_t total);
  /// Takes the line away until the next update.
  void clear();
  /// Empty where nothing would be drawn.
  ProgressHook hook();

 private:
  struct Status {
    std::string what;
    std::uint64_t done = 0;
    std::uint64_t total = 0;
  };

  void keep_drawing(const std::stop_token& stop);

  std::mutex mutex_;
  std::optional<Status> status_;
  std::atomic<bool> is_due_ = false;
  std::jthread painter_;
};

}  // namespace dapac
