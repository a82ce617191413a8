#include "base/machine/disk_sync.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace dapac {
namespace {

std::error_code sync_error(int result) {
  if (result == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS) return {};
  return {errno, std::generic_category()};
}

}  // namespace

std::error_code sync_file(int descriptor) { return sync_error(fdatasync(descriptor)); }

std::error_code sync_name(const std::filesystem::path& file) {
  const int folder = open((file.parent_path() / ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  // One may be allowed to write in a folder, and not to open it.
  if (folder < 0) return {};
  const auto error = sync_error(fsync(folder));
  close(folder);
  return error;
}

}  // namespace dapac
