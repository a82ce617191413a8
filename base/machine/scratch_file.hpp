#pragma once

#include <cstdio>
#include <filesystem>

namespace dapac {

/// A new file without a name, in TMPDIR or else in /tmp. Throws `std::system_error`.
std::FILE* scratch_file();
/// A new folder in the same place, by its absolute path. The caller removes it.
std::filesystem::path new_scratch_folder();
/// Throws that same error, with `errno` for its cause, unless the use of such a file `worked`.
void require_scratch(bool worked);

}  // namespace dapac
