#include "cli/output_files.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <sstream>

#include "cli/input/text/fields.hpp"
#include "cli/options.hpp"
#include "cli/process/signals.hpp"
#include "simulator/design/construction.hpp"
#include "simulator/swarm/resume_format.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t file_buffer_bytes = std::size_t{256} << 10;

[[noreturn]] void cannot_write(const fs::path& path, int error = errno) {
  throw std::system_error(error, std::generic_category(), "cannot write " + path.string());
}

/// The descriptor under which the shell has the file open for us, as in `/dev/stdout >> log`.
/// Opening that anew would wipe it.
std::optional<int> inherited_descriptor(const fs::path& path) {
  struct stat wanted {};
  if (stat(path.c_str(), &wanted) != 0 || (!S_ISREG(wanted.st_mode) && !S_ISSOCK(wanted.st_mode))) {
    return std::nullopt;
  }
  int named = STDOUT_FILENO;
  if (path.parent_path().filename() == "fd") std::istringstream(path.filename().string()) >> named;
  for (const int descriptor : {named, STDERR_FILENO}) {
    struct stat held {};
    if (fstat(descriptor, &held) == 0 && held.st_dev == wanted.st_dev &&
        held.st_ino == wanted.st_ino) {
      return descriptor;
    }
  }
  return std::nullopt;
}

fs::path resolved(const fs::path& path) {
  std::error_code error;
  auto real = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : real;
}

/// The same for every name of one file, whether it exists yet or not.
std::string identity(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return resolved(path).string();
  return fmt::format("{}:{}", status.st_dev, status.st_ino);
}

std::string beginning_of(const fs::path& path) {
  std::string start(256, '\0');
  std::ifstream in(path, std::ios::binary);
  start.resize(static_cast<std::size_t>(in.read(start.data(), std::ssize(start)).gcount()));
  return start;
}

/// `--junit $UNSET my.yaml` names a scenario as an output, and no longer as an input.
bool holds_a_scenario_or_scheme(const fs::path& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored) || fs::file_size(path, ignored) == 0) return false;
  const auto ending = lower_case(path.extension().string());
  if (ending == ".yaml" || ending == ".yml") return true;
  try {
    const auto source = load_source(path);
    const auto root = parse_document(source);
    return find_key(root, "attributes") && !find_key(root, "event");
  } catch (const InputError&) {
    return false;
  }
}

/// Makes a new file in the same folder as its target, and returns its path.
std::string make_draft(const fs::path& target, const fs::path& shown) {
  auto pattern = (target.parent_path() / ".dapac-XXXXXX").string();
  const int descriptor = mkstemp(pattern.data());
  if (descriptor < 0) cannot_write(shown);
  const auto mask = umask(0);
  umask(mask);
  struct stat old {};
  const bool replaces = lstat(target.c_str(), &old) == 0 && S_ISREG(old.st_mode);
  fchmod(descriptor, replaces ? old.st_mode & 0777U : 0666U & ~mask);
  close(descriptor);
  return pattern;
}

void write_stream(const fs::path& path, const fs::path& shown,
                  const std::function<void(std::ostream&)>& write) {
  OpenFile file(path, shown);
  std::ostream out(&file);
  out.exceptions(std::ios::badbit);
  write(out);
  file.close();
}

}  // namespace

bool is_special_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored) || inherited_descriptor(path);
}

bool has_content(const fs::path& path) {
  std::error_code absent;
  return !fs::is_empty(path, absent) && !absent;
}

void FilePlan::reads(const fs::path& path) {
  role_by_identity_.try_emplace(identity(path), "an input");
}

void FilePlan::reads(const Scenario& scenario) {
  for (const auto& file : scenario.inputs) {
    if (!file.content) reads(file.path);
  }
}

void FilePlan::writes(std::string_view option, const Option& path, Output kind) {
  if (!path) return;
  if (path->empty() || path->starts_with('-')) {
    refuse_usage("{} needs a file name; write ./ before one that starts with -", option);
  }
  outputs_.emplace_back(*path, kind);
  if (is_special_file(*path)) return;
  const auto [known, is_new] =
      role_by_identity_.try_emplace(identity(*path), fmt::format("the output of {}", option));
  if (!is_new) refuse_usage("{} would overwrite {}, which is {}", option, *path, known->second);
  if (kind == Output::message) return;
  const auto start = beginning_of(*path);
  if (start.starts_with("-----BEGIN ") ||
      (kind != Output::resume_file && start.starts_with(resume_file_mark))) {
    refuse_usage("{} would overwrite {}, which holds a key or a swarm's results", option, *path);
  }
  const bool is_an_earlier_one =
      (kind == Output::attack && start.starts_with("name: attack\n")) ||
      (kind == Output::shrunk && start.starts_with("name: shrunk\n")) ||
      (kind == Output::design && start.starts_with(fmt::format("name: {}", designed_name_start)));
  if (!is_an_earlier_one && holds_a_scenario_or_scheme(*path)) {
    refuse_usage("{} would overwrite {}, which looks like a scenario or a scheme", option, *path);
  }
}

void FilePlan::check_writable() const {
  for (const auto& [path, kind] : outputs_) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored) || !path.has_filename()) cannot_write(path, EISDIR);
    if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) cannot_write(path);
    if (is_special_file(path)) continue;
    // A message replaces a link, and never goes where it leads.
    const Temporary trial(make_draft(kind == Output::message ? path : resolved(path), path));
  }
}

void replace_file(const fs::path& path, const std::function<void(std::ostream&)>& write,
                  Links links) {
  if (links == Links::follow && is_special_file(path)) return write_stream(path, path, write);
  const auto target = links == Links::follow ? resolved(path) : path;
  const Temporary draft(make_draft(target, path));
  write_stream(draft.path(), path, write);
  if (std::rename(draft.path().c_str(), target.c_str()) != 0) cannot_write(path);
}

OpenFile::OpenFile(const fs::path& path, fs::path shown)
    : shown_(std::move(shown)), buffer_(file_buffer_bytes), file_(nullptr, std::fclose) {
  const auto inherited = inherited_descriptor(path);
  file_.reset(inherited ? fdopen(dup(*inherited), "w") : std::fopen(path.c_str(), "w"));
  if (!file_ || std::setvbuf(file_.get(), buffer_.data(), _IOFBF, buffer_.size()) != 0) {
    cannot_write(shown_);
  }
}

void OpenFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size()) cannot_write(shown_);
}

std::streamsize OpenFile::xsputn(const char* text, std::streamsize size) {
  write({text, static_cast<std::size_t>(size)});
  return size;
}

int OpenFile::overflow(int letter) {
  if (letter != EOF) write(std::string(1, static_cast<char>(letter)));
  return 0;
}

void OpenFile::flush() {
  if (std::fflush(file_.get()) != 0) cannot_write(shown_);
}

void OpenFile::close() {
  if (file_ && std::fclose(file_.release()) != 0) cannot_write(shown_);
}

bool is_vacant_or_starts_with(const fs::path& path, std::string_view start) {
  return !has_content(path) || is_special_file(path) || beginning_of(path).starts_with(start);
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw std::system_error(error, "cannot make the folder " + path.string());
}

}  // namespace dapac
