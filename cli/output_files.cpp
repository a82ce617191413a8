#include "cli/output_files.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/options.hpp"
#include "input/text/document.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t line_buffer_bytes = std::size_t{256} << 10;

[[noreturn]] void cannot_write(const fs::path& path, int error = errno) {
  throw std::system_error(error, std::generic_category(), "cannot write " + path.string());
}

/// A device or a pipe, which is written as it is.
bool is_special(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(path, ignored);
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
    return std::ranges::any_of(
               root.keys, [](const Node& key) { return lower_case(key.text) == "attributes"; }) &&
           std::ranges::count(root.keys, "event", &Node::text) == 0;
  } catch (const InputError&) {
    return false;
  }
}

/// A new file in the same folder as its target. It is removed unless it was renamed.
class Draft {
 public:
  Draft(const fs::path& target, const fs::path& shown) {
    auto pattern = (target.parent_path() / ".dapac-XXXXXX").string();
    const int descriptor = mkstemp(pattern.data());
    if (descriptor < 0) cannot_write(shown);
    const auto mask = umask(0);
    umask(mask);
    struct stat old {};
    const bool replaces = lstat(target.c_str(), &old) == 0 && S_ISREG(old.st_mode);
    fchmod(descriptor, replaces ? old.st_mode & 0777U : 0666U & ~mask);
    close(descriptor);
    path_ = pattern;
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { unlink(path_.c_str()); }

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

void write_stream(const fs::path& path, const fs::path& shown,
                  const std::function<void(std::ostream&)>& write) {
  std::ofstream out(path, std::ios::binary);
  if (out) write(out);
  if (out) out.close();
  if (!out) cannot_write(shown);
}

}  // namespace

void FilePlan::reads(const fs::path& path) {
  role_by_identity_.try_emplace(identity(path), "an input");
}

void FilePlan::reads(const Scenario& scenario) {
  for (const auto& file : scenario.inputs) {
    if (!file.content) reads(file.path);
  }
}

void FilePlan::writes(std::string_view option, const Option& path) {
  if (!path) return;
  if (path->empty() || path->starts_with('-')) {
    refuse_usage(
        fmt::format("{} needs a file name; write ./ before one that starts with -", option));
  }
  outputs_.emplace_back(*path);
  if (is_special(*path)) return;
  const auto [known, is_new] =
      role_by_identity_.try_emplace(identity(*path), fmt::format("the output of {}", option));
  if (!is_new) {
    refuse_usage(fmt::format("{} would overwrite {}, which is {}", option, *path, known->second));
  }
  const bool is_an_earlier_attack =
      option == "--attack" && beginning_of(*path).starts_with("name: attack\n");
  if (option != "--out" && option != "--loot" && !is_an_earlier_attack &&
      holds_a_scenario_or_scheme(*path)) {
    refuse_usage(fmt::format("{} would overwrite {}, which looks like a scenario or a scheme",
                             option, *path));
  }
}

void FilePlan::check_writable() const {
  for (const auto& path : outputs_) {
    std::error_code ignored;
    if (fs::is_directory(path, ignored) || !path.has_filename()) cannot_write(path, EISDIR);
    if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) cannot_write(path);
    if (!is_special(path)) const Draft trial(resolved(path), path);
  }
}

void replace_file(const fs::path& path, const std::function<void(std::ostream&)>& write,
                  Links links) {
  if (links == Links::follow && is_special(path)) return write_stream(path, path, write);
  const auto target = links == Links::follow ? resolved(path) : path;
  const Draft draft(target, path);
  write_stream(draft.path(), path, write);
  if (std::rename(draft.path().c_str(), target.c_str()) != 0) cannot_write(path);
}

LineFile::LineFile(fs::path path) : path_(std::move(path)), buffer_(line_buffer_bytes) {
  out_.rdbuf()->pubsetbuf(buffer_.data(), std::ssize(buffer_));
  out_.open(path_, std::ios::binary);
  if (!out_) cannot_write(path_);
}

void LineFile::write(std::string_view line) {
  if (!out_.write(line.data(), std::ssize(line)).put('\n')) cannot_write(path_);
}

void LineFile::close() {
  out_.close();
  if (!out_) cannot_write(path_);
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) throw std::system_error(error, "cannot make the folder " + path.string());
}

}  // namespace dapac
