#include "cli/input/text/pipes.hpp"

#include <array>
#include <map>
#include <memory>
#include <mutex>

#include <sys/stat.h>

#include "base/input_error.hpp"
#include "base/machine/scratch_file.hpp"
#include "base/text/printable.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

fs::path copy_to_scratch(std::FILE* pipe, const fs::path& name, std::size_t most_bytes) {
  auto* copy = scratch_file();
  std::array<char, 65536> block{};
  for (std::size_t copied = 0; pipe != nullptr && copied <= most_bytes;) {
    const auto count = std::fread(block.data(), 1, block.size(), pipe);
    require_scratch(std::fwrite(block.data(), 1, count, copy) == count);
    copied += count;
    if (count < block.size()) break;
  }
  if (pipe == nullptr || std::ferror(pipe) != 0) {
    throw InputError(printable(name.string()) +
                     ": cannot read it: " + std::generic_category().message(errno));
  }
  require_scratch(std::fflush(copy) == 0);
  return "/proc/self/fd/" + std::to_string(fileno(copy));
}

}  // namespace

bool is_standard_input(const fs::path& path) {
  std::error_code ignored;
  return path == "/dev/stdin" || (path == "-" && !fs::exists(path, ignored));
}

fs::path rereadable(const fs::path& path, std::size_t most_bytes) {
  const bool is_input = is_standard_input(path);
  struct stat status {};
  const bool exists = (is_input ? fstat(fileno(stdin), &status) : stat(path.c_str(), &status)) == 0;
  if (!is_input && (!exists || !S_ISFIFO(status.st_mode))) return path;
  static std::mutex mutex;
  static std::map<std::pair<dev_t, ino_t>, fs::path> copies;
  const std::scoped_lock lock(mutex);
  auto& copy = copies[{status.st_dev, status.st_ino}];
  if (!copy.empty()) return copy;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> named(
      is_input ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  return copy = copy_to_scratch(is_input ? stdin : named.get(), path, most_bytes);
}

fs::path folder_beside(const fs::path& path) {
  const auto folder = path.parent_path();
  return is_standard_input(path) || folder == "/dev/fd" || folder == "/proc/self/fd" ? fs::path()
                                                                                     : folder;
}

}  // namespace dapac
