#include "simulator/programs/program.hpp"

#include <fmt/format.h>

#include <cstring>

#include "base/text/printable.hpp"
#include "base/text/wording.hpp"
#include "simulator/programs/line_readers.hpp"

namespace dapac {
namespace {

constexpr auto program_check_interval = std::chrono::milliseconds(50);
constexpr std::size_t most_error_bytes = std::size_t{4} << 20;
constexpr std::size_t most_error_lines = 8;
constexpr std::size_t shown_line_bytes = 200;

std::string start_of_line(std::string_view line) {
  line = line.substr(0, std::min(line.find('\n'), shown_line_bytes + 1));
  return printable(line.substr(0, shown_line_bytes)) + (line.size() > shown_line_bytes ? "…" : "");
}

std::string due_text(std::string_view expected) {
  return expected.empty() ? "it was being sent a line" : fmt::format("`{}` was due", expected);
}

}  // namespace

Program::Program(ProgramPool& pool, const Assignment& assignment, std::string part)
    : pool_(pool), assignment_(assignment), part_(std::move(part)) {}

Program::~Program() {
  if (!process_ || is_mid_line_ || !output_.empty()) return;
  std::error_code ignored;
  if (!state_folder_.empty()) std::filesystem::remove_all(state_folder_, ignored);
  pool_.give_back(assignment_, std::move(process_));
}

ChildProcess& Program::process() {
  if (!process_) process_ = pool_.take(assignment_);
  return *process_;
}

const std::filesystem::path& Program::state_folder() {
  if (state_folder_.empty()) {
    // Each run has another path, so that no program can take one for the last.
    static std::atomic<std::uint64_t> folders_made = 0;
    state_folder_ = process().folder() / std::to_string(++folders_made);
    std::filesystem::create_directory(state_folder_);
  }
  return state_folder_;
}

void Program::start(const std::function<void()>& send_init) {
  if (!process().is_started()) process_->start();
  send_init();
  receive("ready", 0, [](std::string_view line) { read_bare_line(line, "ready"); });
  is_ready_ = true;
}

void Program::kill() {
  if (!std::exchange(is_ready_, false)) return;
  process_->kill();
  output_.clear();
}

void Program::send(std::string_view text) {
  if (!std::exchange(is_mid_line_, true)) {
    latest_sent_.assign(text.substr(0, shown_line_bytes + 1));
    deadline_ = std::chrono::steady_clock::now() + pool_.settings().timeout;
    error_bytes_ = 0;
  }
  const bool ends_line = text.ends_with('\n');
  for (;;) {
    // One that has stopped reading may have written its reply first, which is then the better clue.
    if (!process_->write(text)) {
      if (!is_ready_) break;
      fail_for_closed_pipe({});
    }
    if (text.empty()) break;
    wait(true, spare_line_bytes, {});
  }
  is_mid_line_ = !ends_line;
}

void Program::receive(std::string_view expected, std::size_t data_bytes, const Reader& read) {
  is_mid_line_ = true;
  const auto most_bytes = 2 * data_bytes + spare_line_bytes;
  auto end = output_.find('\n');
  while (end == std::string::npos) {
    const auto searched = output_.size();
    wait(false, most_bytes, expected);
    end = output_.find('\n', searched);
  }
  has_replied_ = true;
  const auto line = std::string_view(output_).substr(0, end);
  try {
    read(line);
  } catch (const std::invalid_argument& mistake) {
    fail(ProgramFault::Kind::breakdown,
         fmt::format("wrote a wrong line when {}: {}", due_text(expected), mistake.what()),
         line.empty() ? "(an empty line)" : line);
  }
  output_.erase(0, end + 1);
  deadline_ = std::chrono::steady_clock::now() + pool_.settings().timeout;
  is_mid_line_ = false;
}

void Program::wait(bool wants_room, std::size_t most_output, std::string_view awaited) {
  const auto& settings = pool_.settings();
  using enum ProgramFault::Kind;
  if (settings.stop != nullptr && *settings.stop) throw Interrupted();
  if (output_.size() > most_output) {
    fail(breakdown,
         fmt::format("flooded its output with over {} when {}", size_text(most_output),
                     due_text(awaited)),
         output_);
  }
  if (error_bytes_ > most_error_bytes) {
    fail(breakdown, fmt::format("flooded its standard error with over {} when {}",
                                size_text(most_error_bytes), due_text(awaited)));
  }
  if (process_->has_closed_output()) fail_for_closed_pipe(awaited);
  if (std::chrono::steady_clock::now() > deadline_) {
    fail(timeout,
         fmt::format("hung for {} when {}; flush each line, or raise --program-timeout",
                     duration_text(settings.timeout), due_text(awaited)),
         output_);
  }
  const auto errors_before = errors_.size();
  // A child of its own may hold the pipes open after it has ended.
  if (!process_->wait(program_check_interval, wants_room, output_, errors_) && process_->ending()) {
    fail_for_closed_pipe(awaited);
  }
  error_bytes_ += errors_.size() - errors_before;
  if (errors_.size() > errors_before) take_errors();
}

void Program::take_errors() {
  const auto& log = pool_.settings().log;
  std::string_view rest = errors_;
  for (auto end = rest.find('\n'); end != std::string_view::npos; end = rest.find('\n')) {
    if (log) log(assignment_.role, part_, rest.substr(0, end));
    latest_errors_.emplace_back(rest.substr(0, std::min(end, shown_line_bytes + 1)));
    if (latest_errors_.size() > most_error_lines) latest_errors_.pop_front();
    rest.remove_prefix(end + 1);
  }
  errors_.erase(0, errors_.size() - rest.size());
}

void Program::fail_for_closed_pipe(std::string_view awaited) {
  // Its pipes close a moment before it has ended.
  const auto patience = std::chrono::steady_clock::now() + 10 * program_check_interval;
  std::string late_output;
  while (!process_->ending() && std::chrono::steady_clock::now() < patience &&
         errors_.size() + late_output.size() < most_error_bytes) {
    process_->wait(std::chrono::milliseconds(1), false, late_output, errors_);
  }
  std::string deed = "closed its standard input or output";
  if (const auto ending = process_->ending()) {
    process_->wait({}, false, late_output, errors_);
    if (!has_replied_) {
      ProgramPool::require_started(
          assignment_, *ending,
          latest_errors_.empty() || !errors_.empty() ? errors_ : latest_errors_.back());
    }
    deed = ending->by_signal ? fmt::format("was ended by signal {}", ending->code)
                             : fmt::format("exited with status {}", ending->code);
  }
  fail(ProgramFault::Kind::breakdown, fmt::format("{} when {}", deed, due_text(awaited)), output_);
}

void Program::fail(ProgramFault::Kind kind, std::string deed, std::string_view wrote) {
  is_mid_line_ = true;
  ProgramFault fault{kind, part_, std::move(deed)};
  fault.details = {{"command", {printable(assignment_.command)}},
                   {"sent", {start_of_line(latest_sent_)}}};
  if (!wrote.empty()) fault.details.push_back({"wrote", {start_of_line(wrote)}});
  std::string late_output;
  process_->wait({}, false, late_output, errors_);
  if (!errors_.empty() && !errors_.ends_with('\n')) errors_ += '\n';
  take_errors();
  if (!latest_errors_.empty()) {
    fault.details.push_back({"stderr", transformed(latest_errors_, start_of_line)});
  }
  process_->kill();
  throw ProgramError(std::move(fault));
}

}  // namespace dapac
