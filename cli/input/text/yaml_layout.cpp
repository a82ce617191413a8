#include "cli/input/text/yaml_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "cli/input/text/document.hpp"

namespace dapac {
namespace {

constexpr auto nowhere = std::string_view::npos;
/// Far more than `max_nesting`, since brackets in comments and plain text are counted too.
constexpr std::size_t most_open_brackets = 1000;

std::string_view take_line(std::string_view& text) {
  const auto line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

bool is_content_line(std::string_view line) {
  const auto first = line.find_first_not_of(" \t");
  return first != nowhere && line[first] != '#';
}

bool opens_block_text(std::string_view line) {
  line = line.substr(0, line.find(" #"));
  const auto last = line.find_last_not_of(" +-0123456789");
  return last != nowhere && (line[last] == '|' || line[last] == '>');
}

std::optional<std::uint32_t> escaped_unit(std::string_view text) {
  std::uint32_t unit = 0;
  if (text.size() < 6 || !text.starts_with("\\u")) return std::nullopt;
  const auto digits = text.substr(2, 4);
  if (std::from_chars(digits.begin(), digits.end(), unit, 16).ptr != digits.end()) {
    return std::nullopt;
  }
  return unit;
}

/// Where the quote that `text` starts with is closed, if anywhere.
std::size_t closing_quote(std::string_view text) {
  for (std::size_t at = 1; at < text.size(); ++at) {
    if (text[0] == '"' ? text[at] == '\\' : text.substr(at).starts_with("''")) {
      ++at;
    } else if (text[at] == text[0]) {
      return at;
    }
  }
  return nowhere;
}

/// Whether a value or a key may start after `before`, the beginning of a line.
bool starts_a_token(std::string_view before) {
  const auto last = before.find_last_not_of(" \t");
  return last == nowhere || std::string_view("[{,:-?").find(before[last]) != nowhere;
}

struct FlowCounter {
  std::size_t open_brackets = 0;
  std::size_t values = 0;

  void count(std::string_view line, Place start) {
    std::size_t quoted_until = 0;
    bool quotes_pair_up = true;
    for (std::size_t at = 0; at < line.size(); ++at) {
      const char next = line[at];
      const Place place{start.source, start.offset + at};
      const bool opens = next == '[' || next == '{';
      if ((opens || next == ',') && ++values > max_nodes) {
        place.fail("the file is too large: the limit is {} values", max_nodes);
      }
      if (at < quoted_until) continue;
      if (quotes_pair_up && (next == '"' || next == '\'') && starts_a_token(line.substr(0, at))) {
        const auto end = closing_quote(line.substr(at));
        quotes_pair_up = end != nowhere;
        if (quotes_pair_up) quoted_until = at + end + 1;
      }
      if (opens && ++open_brackets > most_open_brackets) {
        place.fail("this nests more than {} deep", max_nesting);
      }
      if ((next == ']' || next == '}') && open_brackets > 0) --open_brackets;
    }
  }
};

/// yaml-cpp takes any ? inside brackets for the mark of a key.
void hide_question_marks(std::string_view line, char* copy) {
  for (auto at = line.find('?'); at != nowhere; at = line.find('?', at + 1)) {
    const bool space_follows = at + 1 == line.size() || line[at + 1] == ' ' || line[at + 1] == '\t';
    if (!space_follows || !starts_a_token(line.substr(0, at))) copy[at] = hidden_question_mark;
  }
}

/// Rewrites JSON's pairs of \u escapes as the one \U escape that YAML has for them.
std::string with_joined_surrogates(std::string text) {
  const auto first = text.find_first_not_of(" \t\n");
  if (first == nowhere || text[first] != '{') return text;
  std::string joined;
  // A joined escape is two bytes shorter than the pair. Those come back as spaces after the next
  // quote, so that later tokens keep their offsets.
  std::size_t owed_spaces = 0;
  for (std::string_view rest = text; !rest.empty();) {
    // The subtractions wrap around, so anything but the right half of a pair gives 0x400 or more.
    const auto high = escaped_unit(rest).value_or(0) - 0xD800;
    const auto low = high < 0x400 ? escaped_unit(rest.substr(6)).value_or(0) - 0xDC00 : high;
    std::size_t taken = rest.front() == '\\' && rest.size() > 1 ? 2 : 1;
    if (low < 0x400) {
      joined += fmt::format("\\U{:08X}", 0x10000 + (high << 10U) + low);
      taken = 12;
      owed_spaces += 2;
    } else {
      joined += rest.substr(0, taken);
      if (rest.front() == '"') joined.append(std::exchange(owed_spaces, 0), ' ');
    }
    rest.remove_prefix(taken);
  }
  return joined;
}

}  // namespace

std::string prepare_yaml(const Source& source, std::size_t offset) {
  auto prepared = source.text.substr(offset);
  FlowCounter flow;
  std::size_t block_text_indent = nowhere;
  for (auto rest = std::string_view(source.text).substr(offset); !rest.empty();) {
    const auto start = source.text.size() - rest.size();
    const auto line = take_line(rest);
    const auto indent = line.find_first_not_of(' ');
    // The lines of a block scalar are plain text, so none of the checks below applies to them.
    if (block_text_indent != nowhere && indent > block_text_indent) continue;
    hide_question_marks(line, &prepared[start - offset]);
    if (!is_content_line(line)) {
      std::fill_n(&prepared[start - offset], std::min(line.find('#'), line.size()), ' ');
      continue;
    }
    block_text_indent = opens_block_text(line) ? indent : nowhere;
    if (line[indent] == '\t' && flow.open_brackets == 0) {
      Place{&source, start + indent}.fail("a tab is used to indent; YAML needs spaces");
    }
    if (const auto colon = line.find(':');
        colon != nowhere && line.substr(colon + 1).starts_with("\u00A0")) {
      Place{&source, start + colon + 1}.fail(
          "a no-break space follows the colon; YAML needs a plain space");
    }
    if (line.starts_with("```")) {
      Place{&source, start}.fail("a Markdown fence; leave this line out");
    }
    flow.count(line, {&source, start});
  }
  return with_joined_surrogates(std::move(prepared));
}

bool is_blank_yaml(std::string_view text) {
  while (!text.empty()) {
    auto line = take_line(text);
    if (line.starts_with("---") || line.starts_with("...")) line.remove_prefix(3);
    if (is_content_line(line)) return false;
  }
  return true;
}

std::string_view null_word(std::string_view ahead, bool as_value) {
  for (const std::string_view word : {"null", "Null", "NULL", "~"}) {
    if (!ahead.starts_with(word)) continue;
    const auto next = ahead.find_first_not_of(" \t", word.size());
    const std::string_view endings = as_value ? "\n#,]}" : "\n#,]}:";
    if (next == nowhere || endings.find(ahead[next]) != nowhere) return word;
  }
  return {};
}

void check_quotes(Place start) {
  const std::string_view all = start.source->text;
  auto text = all.substr(start.offset);
  while (text.starts_with('&')) {
    text.remove_prefix(
        std::min(text.find_first_not_of(" \t\n", text.find_first_of(" \t\n")), text.size()));
  }
  if (!text.starts_with('"') && !text.starts_with('\'')) return;
  const Place quote{start.source, all.size() - text.size()};
  const auto end = closing_quote(text);
  if (end == nowhere) quote.fail("this quote is never closed");
  text = text.substr(0, end);
  for (take_line(text); !text.empty();) {
    const auto line = take_line(text);
    const auto key = line.substr(0, line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_"));
    if (!key.empty() &&
        (line.substr(key.size()) == ":" || line.substr(key.size()).starts_with(": "))) {
      quote.fail("this quote is not closed before the key '{}'", key);
    }
  }
}

void refuse_open_quote(const Source& source, std::size_t offset) {
  const std::string_view text = source.text;
  for (auto at = text.find_first_of("\"'", offset); at != nowhere;
       at = text.find_first_of("\"'", at + 1)) {
    const auto before = text.substr(offset, at - offset);
    const auto last = before.find_last_not_of(" \t");
    if (last != nowhere && before[last] != '\n' && !starts_a_token(before)) continue;
    check_quotes({&source, at});
    at += closing_quote(text.substr(at));
  }
}

}  // namespace dapac
