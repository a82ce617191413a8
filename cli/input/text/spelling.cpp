#include "cli/input/text/spelling.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <utf8proc.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace dapac {
namespace {

constexpr std::size_t most_compared_bytes = 60;
constexpr std::size_t most_listed_names = 32;
constexpr std::size_t most_mapped_bytes = 1024;
constexpr std::size_t least_prefix_bytes = 3;

/// Two letters swapped count as one slip.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  auto last = row;
  for (std::size_t down = 0; down < from.size(); ++down) {
    const auto before_last = std::exchange(last, row);
    ++row[0];
    for (std::size_t at = 0; at < to.size(); ++at) {
      row[at + 1] =
          std::min({last[at] + (from[down] == to[at] ? 0 : 1), last[at + 1] + 1, row[at] + 1});
      if (down > 0 && at > 0 && from[down] == to[at - 1] && from[down - 1] == to[at]) {
        row[at + 1] = std::min(row[at + 1], before_last[at - 1] + 1);
      }
    }
  }
  return row.back();
}

std::string folded(std::string_view word) {
  word.remove_prefix(std::min(word.find_first_not_of('-'), word.size()));
  return caseless(word.substr(0, most_compared_bytes));
}

std::string mapped(std::string_view text, int options) {
  // No name is this long, and the time grows with the square of a run of combining marks.
  if (text.size() > most_mapped_bytes) return std::string(text);
  utf8proc_uint8_t* result = nullptr;
  const auto size = utf8proc_map(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &result,
      static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | options));
  const std::unique_ptr<utf8proc_uint8_t, decltype(&std::free)> owned(result, std::free);
  return size < 0 ? std::string(text) : std::string(result, result + size);
}

}  // namespace

std::string composed(std::string_view text) { return mapped(text, 0); }
std::string caseless(std::string_view text) { return mapped(text, UTF8PROC_CASEFOLD); }

std::string as_seen(std::string_view text) {
  auto seen = mapped(text, UTF8PROC_IGNORE);
  for (const auto* space : {"\u00A0", "\u2007", "\u202F"}) boost::replace_all(seen, space, " ");
  return std::string(trimmed(seen));
}

std::string invisible_note(std::string_view text) {
  utf8proc_int32_t code = 0;
  for (utf8proc_ssize_t size = 0; !text.empty();
       text.remove_prefix(static_cast<std::size_t>(size))) {
    size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                            std::ssize(text), &code);
    if (size <= 0) break;
    const auto* character = utf8proc_get_property(code);
    if (character->ignorable != 0 || (code != ' ' && character->category == UTF8PROC_CATEGORY_ZS)) {
      return fmt::format("; it holds the invisible character U+{:04X}", code);
    }
  }
  return "";
}

std::string lower_case(std::string_view text) {
  return boost::to_lower_copy(std::string(text), std::locale::classic());
}

std::optional<std::string_view> close_word(std::string_view typed, Words valid) {
  const auto given = folded(typed);
  const auto distance = [&](std::string_view word) { return edit_distance(given, folded(word)); };
  const auto nearest = std::ranges::min(valid, {}, distance);
  if (distance(nearest) <= (given.size() + 1) / 3) return nearest;
  const auto longer = std::ranges::find_if(valid, [&](std::string_view word) {
    return given.size() >= least_prefix_bytes && folded(word).starts_with(given);
  });
  return longer == valid.end() ? std::nullopt : std::optional(*longer);
}

std::string unknown(std::string_view what, std::string_view given, Words valid) {
  auto message = fmt::format("unknown {} {}", what, in_quotes(given)) + invisible_note(given);
  if (valid.empty()) return message + "; none is defined";
  const auto close = close_word(given, valid);
  if (close) message += fmt::format("; did you mean {}?", in_quotes(*close));
  if (valid.size() > (close ? 1 : 0) && valid.size() <= most_listed_names) {
    message += fmt::format(" (one of: {})", fmt::join(valid, ", "));
  }
  return message;
}

std::size_t find_keyword(std::string_view what, std::string_view given, Words valid) {
  if (const auto at = index_of(valid, lower_case(given))) return *at;
  throw BadValue(unknown(what, given, valid));
}

std::string_view trimmed(std::string_view text) {
  for (const std::string_view space : {" ", "\t", "\n", "\u00A0", "\u202F", " "}) {
    while (text.starts_with(space)) text.remove_prefix(space.size());
    while (text.ends_with(space)) text.remove_suffix(space.size());
  }
  return text;
}

}  // namespace dapac
