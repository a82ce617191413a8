#pragma once

#include "cli/input/text/source.hpp"

// What yaml-cpp gets wrong or leaves unsaid, read off the text itself.
namespace dapac {

/// No UTF-8 text has this byte.
constexpr char hidden_question_mark = '\xF8';

/// The text from `offset` on as yaml-cpp needs it, with every token in its place. Refuses a tab
/// used to indent, what pasting leaves behind, and brackets that would exhaust yaml-cpp.
std::string prepare_yaml(const Source& source, std::size_t offset);

/// Refuses a scalar whose quote runs on over the rest of the file, or over a key.
void check_quotes(Place start);
/// Refuses the first quote from `offset` on that is never closed.
void refuse_open_quote(const Source& source, std::size_t offset);

/// Whether `text` has only comments, blank lines and document markers.
bool is_blank_yaml(std::string_view text);

/// The spelling of null that `ahead` starts with, if any. The key after a missing value is none.
std::string_view null_word(std::string_view ahead, bool as_value);

}  // namespace dapac
