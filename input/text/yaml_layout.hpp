#pragma once

#include "input/text/source.hpp"

// What yaml-cpp gets wrong or leaves unsaid, read off the text itself.
namespace dapac {

/// Refuses a tab used to indent, what pasting leaves behind, and brackets that would exhaust
/// yaml-cpp before it reports any.
void check_layout(const Source& source, std::size_t offset);

/// Whether `text` has only comments, blank lines and document markers.
bool is_blank_yaml(std::string_view text);

/// The spelling of null that `ahead` starts with, if any. The key after a missing value is none.
std::string_view null_word(std::string_view ahead, bool as_value);

/// Rewrites JSON's pairs of \u escapes as the one \U escape that YAML has for them. Later
/// tokens keep their offsets.
std::string with_joined_surrogates(std::string text);

}  // namespace dapac
