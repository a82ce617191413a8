#include "cli/process/file_writing.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <sstream>
#include <thread>

#include "base/machine/disk_sync.hpp"
#include "cli/process/signals.hpp"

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

/// Opening a pipe waits for its reader, and a signal would only restart that wait.
std::FILE* open_pipe(const fs::path& path) {
  for (;; std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
    const int descriptor = open(path.c_str(), O_WRONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor >= 0) {
      return fcntl(descriptor, F_SETFL, 0) == 0 ? fdopen(descriptor, "w") : nullptr;
    }
    if (errno != ENXIO) return nullptr;
    if (is_interrupted()) cannot_write(path, EINTR);
  }
}

/// Makes a new file beside its target, with the target's owner and permissions, and returns its
/// path. Nothing if the target must be written in place instead.
std::optional<std::string> make_draft(const fs::path& target, const fs::path& shown) {
  struct stat old {};
  const bool replaces = lstat(target.c_str(), &old) == 0 && S_ISREG(old.st_mode);
  auto pattern = (target.parent_path() / ".dapac-XXXXXX").string();
  const int descriptor = mkstemp(pattern.data());
  if (descriptor < 0 && replaces && (errno == EACCES || errno == EROFS)) return std::nullopt;
  if (descriptor < 0) cannot_write(shown);
  const auto mask = umask(0);
  umask(mask);
  fchmod(descriptor, replaces ? old.st_mode & 0777U : 0666U & ~mask);
  const bool has_its_owner = !replaces || fchown(descriptor, old.st_uid, old.st_gid) == 0;
  close(descriptor);
  if (has_its_owner) return pattern;
  unlink(pattern.c_str());
  return std::nullopt;
}

void write_stream(const fs::path& path, const fs::path& shown,
                  const std::function<void(std::ostream&)>& write, bool syncs) {
  OpenFile file(path, shown);
  std::ostream out(&file);
  out.exceptions(std::ios::badbit);
  write(out);
  if (syncs) file.sync_to_disk();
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

fs::path resolved(const fs::path& path) {
  constexpr int most_links = 40;
  std::error_code error;
  auto real = fs::absolute(path, error);
  // `weakly_canonical` would stop at a link whose target does not exist yet.
  for (int links = 0; links < most_links && fs::is_symlink(real, error); ++links) {
    real = real.parent_path() / fs::read_symlink(real, error);
  }
  real = fs::weakly_canonical(real, error);
  return error ? path : real;
}

void check_replaceable(const fs::path& path, Links links) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored) || !path.has_filename()) cannot_write(path, EISDIR);
  if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) cannot_write(path);
  if (is_special_file(path)) return;
  if (const auto trial = make_draft(links == Links::follow ? resolved(path) : path, path)) {
    unlink(trial->c_str());
  }
}

void replace_file(const fs::path& path, const std::function<void(std::ostream&)>& write,
                  Links links) {
  if (links == Links::follow && is_special_file(path)) {
    return write_stream(path, path, write, false);
  }
  const auto target = links == Links::follow ? resolved(path) : path;
  // Thousands of users' new files would each wait for the disk, with no old one to lose.
  const bool syncs = links == Links::follow || has_content(target);
  const auto draft_path = make_draft(target, path);
  if (!draft_path) return write_stream(target, path, write, syncs);
  const Temporary draft(*draft_path);
  write_stream(draft.path(), path, write, syncs);
  if (std::rename(draft.path().c_str(), target.c_str()) != 0) {
    if (errno != EBUSY) cannot_write(path);
    // `write` may not be able to give its content twice.
    return write_stream(
        target, path,
        [&](std::ostream& out) {
          if (has_content(draft.path())) {
            out << std::ifstream(draft.path(), std::ios::binary).rdbuf();
          }
        },
        syncs);
  }
  if (const auto error = syncs ? sync_name(target) : std::error_code()) {
    cannot_write(path, error.value());
  }
}

OpenFile::OpenFile(const fs::path& path, fs::path shown)
    : shown_(std::move(shown)), buffer_(file_buffer_bytes), file_(nullptr, std::fclose) {
  const auto inherited = inherited_descriptor(path);
  std::error_code ignored;
  if (inherited) {
    file_.reset(fdopen(dup(*inherited), "w"));
  } else {
    file_.reset(fs::is_fifo(path, ignored) ? open_pipe(path) : std::fopen(path.c_str(), "w"));
  }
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

void OpenFile::sync_to_disk() {
  flush();
  if (const auto error = sync_file(fileno(file_.get()))) cannot_write(shown_, error.value());
}

void OpenFile::close() {
  if (file_ && std::fclose(file_.release()) != 0) cannot_write(shown_);
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw std::system_error(error, "cannot make the folder " + path.string());
}

}  // namespace dapac
