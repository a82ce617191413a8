#include "cli/process/loggers.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>

#include <mutex>

#include "base/lists.hpp"
#include "base/text/printable.hpp"
#include "cli/process/console.hpp"
#include "cli/process/signals.hpp"

namespace dapac {

namespace {

/// spdlog's own sinks would tear the progress bar, and would open a file that is not yet checked.
class LogSink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  void divert() {
    const std::scoped_lock lock(mutex_);
    write_ = [this](std::string_view line) { held_ += line; };
  }

  void write_with(std::function<void(std::string_view)> write) {
    const std::scoped_lock lock(mutex_);
    write_ = std::move(write);
    write_to_file(std::exchange(held_, {}));
  }

  [[nodiscard]] bool has_failed() const { return has_failed_; }

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    spdlog::memory_buf_t formatted;
    formatter_->format(message, formatted);
    const std::string_view line(formatted.data(), formatted.size());
    if (!write_ || message.level >= spdlog::level::warn) print_diagnostic(line);
    if (write_) write_to_file(line);
  }
  void flush_() override {}

  void write_to_file(std::string_view text) {
    try {
      if (!has_failed_) write_(text);
    } catch (const std::exception& error) {
      // Nothing can be logged from inside the sink.
      print_diagnostic("dapac: " + printable(error.what()) + "\n");
      has_failed_ = true;
      interrupt();
    }
  }

  std::function<void(std::string_view)> write_;
  std::string held_;
  std::atomic<bool> has_failed_ = false;
};

struct Loggers {
  Loggers() {
    // A run's line has the simulated time, so the real one would only mislead.
    sink->set_pattern("%v");
    for (const auto name : keywords(Logger{})) {
      by_name.emplace_back(std::string(name), sink).set_level(spdlog::level::warn);
    }
  }

  std::shared_ptr<LogSink> sink = std::make_shared<LogSink>();
  std::vector<spdlog::logger> by_name;
};

Loggers& loggers() {
  static Loggers all;
  return all;
}

spdlog::level::level_enum spdlog_level(LogLevel level) {
  return spdlog::level::from_str(std::string(keyword(level)));
}

}  // namespace

void set_log_level(Logger logger, LogLevel level) {
  loggers().by_name[raw(logger)].set_level(spdlog_level(std::min(level, LogLevel::error)));
}

bool is_logged(Logger logger, LogLevel level) {
  return loggers().by_name[raw(logger)].should_log(spdlog_level(level));
}

void divert_log() { loggers().sink->divert(); }

void write_log_with(std::function<void(std::string_view)> write) {
  loggers().sink->write_with(std::move(write));
}

bool log_has_failed() { return loggers().sink->has_failed(); }

void log_line(Logger logger, LogLevel level, std::string_view line) {
  loggers().by_name[raw(logger)].log(spdlog_level(level),
                                     spdlog::string_view_t(line.data(), line.size()));
}

void log_info(Logger logger, std::string_view what) {
  loggers().by_name[raw(logger)].info("info   {}: {}", keyword(logger), printable(what));
}

void inform(std::string_view what, Logger logger) {
  log_line(logger, LogLevel::warn, "dapac: " + printable(what));
}

void warn(std::string_view what, Logger logger) { inform("warning: " + std::string(what), logger); }

void log_error(std::string_view lines) { log_line(Logger::cli, LogLevel::error, lines); }

}  // namespace dapac
