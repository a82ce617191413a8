#pragma once

#include <filesystem>
#include <system_error>

namespace dapac {

/// Waits until the file's content is on the disk. A file system that cannot do this is no error.
std::error_code sync_file(int descriptor);
/// Waits until the file's name is on the disk, by syncing the folder that holds it.
std::error_code sync_name(const std::filesystem::path& file);

}  // namespace dapac
