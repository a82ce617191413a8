#pragma once

#include <cstdio>

namespace dapac {

/// A new file without a name, in TMPDIR or else in /tmp. Throws `std::system_error`.
std::FILE* scratch_file();
/// Throws that same error, with `errno` for its cause, unless the use of such a file `worked`.
void require_scratch(bool worked);

}  // namespace dapac
