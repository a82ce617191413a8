#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string>

#include "base/ids.hpp"
#include "base/text/wording.hpp"

namespace dapac {

/// A value that makes no sense. Whoever catches it adds where the value stood.
class BadValue : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

using Words = std::span<const std::string_view>;

inline std::vector<std::string_view> views_of(const std::vector<std::string>& words) {
  return {words.begin(), words.end()};
}

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
/// With accents composed (NFC), so that text which looks the same is the same.
std::string composed(std::string_view text);
/// Composed, and without letter case in any script.
std::string caseless(std::string_view text);
/// Without invisible characters, and with each no-break space as a plain one.
std::string as_seen(std::string_view text);
/// `; it holds the invisible character U+200B`, or nothing.
std::string invisible_note(std::string_view text);

/// The nearest word, if a slip in a third of the letters explains it; or one that it begins.
std::optional<std::string_view> close_word(std::string_view typed, Words valid);

/// Says that `given` is no `what`, with a close valid name and, if they are few, all of them.
std::string unknown(std::string_view what, std::string_view given, Words valid);

/// The place of `given` among `valid`, in any letter case. Throws `BadValue`.
std::size_t find_keyword(std::string_view what, std::string_view given, Words valid);

template <Id T>
T parse_keyword(std::string_view what, std::string_view given) {
  return as<T>(find_keyword(what, given, keywords(T{})));
}

}  // namespace dapac
