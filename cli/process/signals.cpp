#include "cli/process/signals.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <tuple>

namespace dapac {
namespace {

/// `timeout` sends its signal twice in a row, and means it once.
constexpr auto echo_time = std::chrono::milliseconds(200);

std::atomic<bool> winds_down = false;
std::atomic<bool> interrupted = false;
std::atomic<std::chrono::steady_clock::duration> first_signal_at{};
std::array<std::atomic<const char*>, 4> temporaries{};

void on_signal(int signal) {
  const auto now = std::chrono::steady_clock::now().time_since_epoch();
  std::chrono::steady_clock::duration first{};
  const bool is_first = first_signal_at.compare_exchange_strong(first, now);
  interrupted = true;
  if (winds_down && (is_first || now - first < echo_time)) return;
  for (const auto& slot : temporaries) {
    if (const auto* path = slot.load()) unlink(path);
  }
  std::ignore = std::signal(signal, SIG_DFL);
  sigset_t blocked;
  sigfillset(&blocked);
  pthread_sigmask(SIG_UNBLOCK, &blocked, nullptr);
  std::ignore = std::raise(signal);
  // The first process of a container is spared a signal that it sends itself.
  _exit(128 + signal);
}

void swap_temporary(const char* from, const char* to) {
  for (auto& slot : temporaries) {
    if (const auto* expected = from; slot.compare_exchange_strong(expected, to)) return;
  }
}

}  // namespace

void prepare_process() {
  // The next file opened would take a closed descriptor's place, and get its text. The stand-in
  // is open the wrong way round, so that using it still fails.
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0) {
      open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
  }
  // A write then fails with an error, which can be handled.
  for (const int signal : {SIGXFSZ, SIGPIPE}) std::ignore = std::signal(signal, SIG_IGN);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // As under nohup, or in a background job.
    action.sa_handler = on_signal;
    action.sa_flags = SA_RESTART;
    sigaction(signal, &action, nullptr);
  }
}

const std::atomic<bool>& catch_interrupts() {
  winds_down = true;
  return interrupted;
}

void interrupt() { interrupted = true; }

bool is_interrupted() { return interrupted; }

Temporary::Temporary(std::string path) : path_(std::move(path)) {
  swap_temporary(nullptr, path_.c_str());
}

Temporary::~Temporary() {
  unlink(path_.c_str());
  swap_temporary(path_.c_str(), nullptr);
}

}  // namespace dapac
