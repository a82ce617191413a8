#pragma once

#include <cstddef>
#include <filesystem>

namespace dapac {

/// `-` is standard input, unless a file has that name.
bool is_standard_input(const std::filesystem::path& path);

/// A path at which the file can be read any number of times. For a pipe that is a scratch file,
/// which takes all that comes, or a little more than `most_bytes`, and lasts as long as the
/// process.
std::filesystem::path rereadable(const std::filesystem::path& path, std::size_t most_bytes);

/// Where the paths in this file start. For standard input or a shell's `<(...)`, that is the
/// working directory.
std::filesystem::path folder_beside(const std::filesystem::path& path);

}  // namespace dapac
