#include "base/machine/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <csignal>
#include <mutex>
#include <utility>

#if __has_include(<boost/process/v1/child.hpp>)
#include <boost/process/v1/args.hpp>
#include <boost/process/v1/child.hpp>
#include <boost/process/v1/exe.hpp>
#include <boost/process/v1/extend.hpp>
#include <boost/process/v1/posix.hpp>
namespace process = boost::process::v1;
#else
#include <boost/process/args.hpp>
#include <boost/process/child.hpp>
#include <boost/process/exe.hpp>
#include <boost/process/extend.hpp>
#include <boost/process/posix.hpp>
namespace process = boost::process;
#endif

#include "base/machine/scratch_file.hpp"

namespace dapac {
namespace {

/// A process that is killed with SIGKILL cannot clean up, so a second shell does that for it. Each
/// line of its input names the group and session that runs now, if any. That input ends when this
/// process does.
constexpr auto* watchdog_script = R"sh(trap '' HUP INT TERM; group=
while read -r next; do group=$next; done
[ -z "$group" ] || {
  kill -s KILL -- "-$group"
  for file in /proc/[0-9]*/stat; do
    read -r line <"$file" && set -- ${line##*) } && [ "$4" = "$group" ] && kill -s KILL "${line%% *}"
  done
} 2>/dev/null
rm -rf -- "$0")sh";

/// The shell's own status for bad syntax is 2, which any program may have too.
constexpr auto* command_script = R"(/bin/sh -n -c -- "$0" || exit 127; exec /bin/sh -c -- "$0")";

void require_call(bool worked) {
  if (!worked) throw std::system_error(errno, std::generic_category(), "cannot run a program");
}

class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] bool is_open() const { return number_ >= 0; }

 private:
  int number_;
};

/// Boost's own pipes would stay open in every other child, and so never end.
struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    require_call(pipe2(ends.data(), O_CLOEXEC) == 0);
    source = Descriptor(ends[0]);
    sink = Descriptor(ends[1]);
  }

  Descriptor source;
  Descriptor sink;
};

Descriptor without_blocking(Descriptor end) {
  require_call(fcntl(end.number(), F_SETFL, O_NONBLOCK) == 0);
  return end;
}

/// Runs between `fork` and `exec`. The child names its group itself, so that it is never unwatched.
void prepare_child(int to_watchdog) {
  setsid();
  if (to_watchdog >= 0) {
    std::array<char, 16> line{};
    auto* end = std::to_chars(line.data(), &line.back(), getpid()).ptr;
    *end++ = '\n';
    std::ignore = write(to_watchdog, line.data(), static_cast<std::size_t>(end - line.data()));
  }
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::ignore = std::signal(signal, SIG_DFL);
  // It must not hold this process's files, sockets or locks. Old kernels lack the call.
  close_range(3, ~0U, CLOSE_RANGE_CLOEXEC);
}

process::child start_shell(const char* script, const std::string& argument,
                           std::array<int, 3> streams, int to_watchdog) {
  // Boost waits on a pipe of its own, which a child of another thread could keep open.
  static std::mutex one_at_a_time;
  const std::scoped_lock lock(one_at_a_time);
  return process::child(
      process::exe = "/bin/sh", process::args = std::vector<std::string>{"-c", script, argument},
      process::posix::fd.bind(STDIN_FILENO, streams[0]),
      process::posix::fd.bind(STDOUT_FILENO, streams[1]),
      process::posix::fd.bind(STDERR_FILENO, streams[2]),
      process::extend::on_exec_setup = [=](auto& /*executor*/) { prepare_child(to_watchdog); });
}

/// Kills those that have left the leader's group but not its session, as `timeout` does. Returns
/// whether it found any.
bool kill_rest_of_session(pid_t leader) {
  bool found = false;
  std::error_code error;
  for (std::filesystem::directory_iterator entry("/proc", error), end; entry != end;
       entry.increment(error)) {
    const auto name = entry->path().filename().string();
    pid_t member = 0;
    std::from_chars(name.data(), name.data() + name.size(), member);
    if (member <= 0 || member == leader || getsid(member) != leader) continue;
    found = true;
    if (kill(member, SIGKILL) == 0) waitpid(member, nullptr, 0);
  }
  return found;
}

void read_some(Descriptor& from, std::string& text) {
  thread_local std::array<char, 65536> buffer;
  const auto count = read(from.number(), buffer.data(), buffer.size());
  if (count > 0) text.append(buffer.data(), static_cast<std::size_t>(count));
  if (count == 0) from = Descriptor();
  require_call(count >= 0 || errno == EAGAIN || errno == EINTR);
}

}  // namespace

struct ChildProcess::Parts {
  std::string command;
  std::filesystem::path folder;
  Descriptor to_watchdog;
  process::child watchdog;
  process::child child;
  Descriptor input;
  Descriptor output;
  Descriptor errors;
};

ChildProcess::ChildProcess(std::string command) : parts_(std::make_unique<Parts>()) {
  // Orphans then come to this process, which can wait until they are gone.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  Pipe pipe;
  parts_->command = std::move(command);
  parts_->folder = new_scratch_folder();
  parts_->watchdog = start_shell(watchdog_script, parts_->folder,
                                 {pipe.source.number(), STDOUT_FILENO, STDERR_FILENO}, -1);
  parts_->to_watchdog = std::move(pipe.sink);
}

ChildProcess::~ChildProcess() {
  kill();
  parts_->to_watchdog = Descriptor();
  std::error_code ignored;
  parts_->watchdog.wait(ignored);
}

void ChildProcess::start() {
  Pipe input;
  Pipe output;
  Pipe errors;
  parts_->child = start_shell(command_script, parts_->command,
                              {input.source.number(), output.sink.number(), errors.sink.number()},
                              parts_->to_watchdog.number());
  parts_->input = without_blocking(std::move(input.sink));
  parts_->output = without_blocking(std::move(output.source));
  parts_->errors = without_blocking(std::move(errors.source));
}

void ChildProcess::kill() {
  if (!is_started()) return;
  // Until the leader is waited for, its number cannot go to another group or session.
  const auto leader = parts_->child.id();
  killpg(leader, SIGKILL);
  siginfo_t ignored_details{};
  waitid(P_PID, static_cast<id_t>(leader), &ignored_details, WEXITED | WNOWAIT);
  // Each round makes orphans of the next generation, and so children of this process.
  constexpr int most_generations = 64;
  int generation = 0;
  while (++generation < most_generations && kill_rest_of_session(leader)) continue;
  std::ignore = ::write(parts_->to_watchdog.number(), "\n", 1);
  std::error_code ignored;
  parts_->child.wait(ignored);
  parts_->child = process::child();
  for (auto* end : {&parts_->input, &parts_->output, &parts_->errors}) *end = Descriptor();
}

bool ChildProcess::is_started() const { return parts_->child.valid(); }

std::optional<ChildProcess::Ending> ChildProcess::ending() const {
  siginfo_t about{};
  waitid(P_PID, static_cast<id_t>(parts_->child.id()), &about, WEXITED | WNOHANG | WNOWAIT);
  if (about.si_pid == 0) return std::nullopt;
  return Ending{about.si_code != CLD_EXITED, about.si_status};
}

bool ChildProcess::write(std::string_view& input) {
  const auto count = ::write(parts_->input.number(), input.data(), input.size());
  if (count > 0) input.remove_prefix(static_cast<std::size_t>(count));
  return count >= 0 || errno == EAGAIN || errno == EINTR;
}

void ChildProcess::close_input() { parts_->input = Descriptor(); }

bool ChildProcess::wait(std::chrono::milliseconds most, bool wants_room, std::string& output,
                        std::string& errors) {
  // `poll` passes over a negative descriptor.
  std::array<pollfd, 3> pipes{{{parts_->output.number(), POLLIN, 0},
                               {parts_->errors.number(), POLLIN, 0},
                               {wants_room ? parts_->input.number() : -1, POLLOUT, 0}}};
  if (poll(pipes.data(), pipes.size(), static_cast<int>(most.count())) <= 0) return false;
  if (pipes[0].revents != 0) read_some(parts_->output, output);
  if (pipes[1].revents != 0) read_some(parts_->errors, errors);
  return true;
}

bool ChildProcess::has_closed_output() const { return !parts_->output.is_open(); }

const std::filesystem::path& ChildProcess::folder() const { return parts_->folder; }

}  // namespace dapac
