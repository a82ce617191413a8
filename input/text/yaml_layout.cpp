#include "input/text/yaml_layout.hpp"

#include <fmt/core.h>

#include <charconv>
#include <optional>
#include <utility>

#include "input/text/document.hpp"

namespace dapac {
namespace {

constexpr auto nowhere = std::string_view::npos;
/// Far more than `max_nesting`, since brackets in quotes and comments are counted too.
constexpr std::size_t most_open_brackets = 1000;

std::string_view take_line(std::string_view& text) {
  const auto line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

bool has_content(std::string_view line) {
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

struct FlowCounter {
  std::size_t open_brackets = 0;
  std::size_t values = 0;

  void count(char next, Place place) {
    const bool opens = next == '[' || next == '{';
    if (opens && ++open_brackets > most_open_brackets) {
      place.fail(fmt::format("this nests more than {} deep", max_nesting));
    }
    if ((next == ']' || next == '}') && open_brackets > 0) --open_brackets;
    if ((opens || next == ',') && ++values > max_nodes) {
      place.fail(fmt::format("the file is too large: the limit is {} values", max_nodes));
    }
  }
};

}  // namespace

void check_layout(const Source& source, std::size_t offset) {
  FlowCounter flow;
  std::size_t block_text_indent = nowhere;
  for (auto rest = std::string_view(source.text).substr(offset); !rest.empty();) {
    const auto start = source.text.size() - rest.size();
    const auto line = take_line(rest);
    if (!has_content(line)) continue;
    const auto indent = line.find_first_not_of(' ');
    if (block_text_indent != nowhere && indent > block_text_indent) continue;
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
    for (std::size_t at = 0; at < line.size(); ++at) flow.count(line[at], {&source, start + at});
  }
}

bool is_blank_yaml(std::string_view text) {
  while (!text.empty()) {
    auto line = take_line(text);
    if (line.starts_with("---") || line.starts_with("...")) line.remove_prefix(3);
    if (has_content(line)) return false;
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

std::string with_joined_surrogates(std::string text) {
  const auto first = text.find_first_not_of(" \t\n");
  if (first == nowhere || text[first] != '{') return text;
  std::string joined;
  std::size_t owed_spaces = 0;
  for (std::string_view rest = text; !rest.empty();) {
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

}  // namespace dapac
