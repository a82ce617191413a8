#pragma once

#include <string>
#include <string_view>

namespace dapac {

/// `text` on one line, with every control character and stray byte written out as an escape,
/// so that it cannot command a terminal or break a document.
std::string printable(std::string_view text);

/// How many cells of a terminal printable text takes.
std::size_t display_width(std::string_view text);

bool is_utf8(std::string_view text);

}  // namespace dapac
