#include "base/machine/scratch_file.hpp"

#include <unistd.h>
#include <cerrno>
#include <cstdlib>
#include <string>
#include <system_error>

namespace dapac {
namespace {

std::string scratch_folder() {
  const auto* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

}  // namespace

void require_scratch(bool worked) {
  if (!worked) {
    throw std::system_error(errno, std::generic_category(),
                            "cannot use a temporary file in " + scratch_folder());
  }
}

std::FILE* scratch_file() {
  // `std::tmpfile` would ignore TMPDIR.
  auto path = scratch_folder() + "/dapac-XXXXXX";
  const int descriptor = mkstemp(path.data());
  require_scratch(descriptor >= 0);
  unlink(path.c_str());
  auto* file = fdopen(descriptor, "w+");
  require_scratch(file != nullptr);
  return file;
}

std::filesystem::path new_scratch_folder() {
  auto path = scratch_folder() + "/dapac-XXXXXX";
  require_scratch(mkdtemp(path.data()) != nullptr);
  return std::filesystem::absolute(path);
}

}  // namespace dapac
