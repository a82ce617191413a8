#include "input/text/spelling.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <memory>
#include <numeric>
#include <vector>

namespace dapac {
namespace {

constexpr std::size_t most_compared_bytes = 60;
constexpr std::size_t most_listed = 20;

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : from) {
    auto diagonal = row[0]++;
    for (std::size_t at = 1; at < row.size(); ++at) {
      const auto replaced = diagonal + (letter == to[at - 1] ? 0 : 1);
      diagonal = row[at];
      row[at] = std::min({replaced, row[at] + 1, row[at - 1] + 1});
    }
  }
  return row.back();
}

std::string mapped(std::string_view text, int options) {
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

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (auto& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string unknown(std::string_view what, std::string_view given, Words valid) {
  auto message = fmt::format("unknown {} {}", what, in_quotes(given));
  if (valid.empty()) return message + "; none is defined";
  const auto folded = [](std::string_view word) {
    return lower_case(word.substr(0, most_compared_bytes));
  };
  const auto nearest = std::ranges::min(
      valid, {}, [&](std::string_view word) { return edit_distance(folded(given), folded(word)); });
  message += fmt::format("; did you mean {}?", in_quotes(nearest));
  if (valid.size() > 1 && valid.size() <= most_listed) {
    message += fmt::format(" (one of: {})", fmt::join(valid, ", "));
  }
  return message;
}

std::size_t find_keyword(std::string_view what, std::string_view given, Words valid) {
  const auto found = std::ranges::find(valid, lower_case(given));
  if (found == valid.end()) throw BadValue(unknown(what, given, valid));
  return static_cast<std::size_t>(found - valid.begin());
}

std::string_view trimmed(std::string_view text) {
  for (const std::string_view space : {" ", "\t", "\n", "\u00A0", "\u202F", " "}) {
    while (text.starts_with(space)) text.remove_prefix(space.size());
    while (text.ends_with(space)) text.remove_suffix(space.size());
  }
  return text;
}

}  // namespace dapac
