#include <fmt/format.h>

#include "base/json.hpp"
#include "base/text/wording.hpp"
#include "cli/report/export/records.hpp"

namespace dapac {
namespace {

constexpr std::size_t longest_flow_map = 80;

/// Inside brackets, and in keys, fewer signs are safe without quotes.
std::string scalar_text(const std::string& text, bool in_flow) {
  const auto is_word = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0;
  };
  const std::string_view signs = in_flow ? " _-./" : " _-./+*(),;'";
  const bool plain = !text.empty() && is_word(text.front()) && text.back() != ' ' &&
                     (text.front() != '0' || text.size() == 1) &&
                     std::ranges::all_of(text, [&](char letter) {
                       return is_word(letter) || signs.find(letter) != std::string_view::npos;
                     });
  return plain ? text : dump(text);
}

std::string flow_text(const Json& value) {
  if (value.is_string()) return scalar_text(value, true);
  if (!value.is_structured()) return dump(value);
  std::vector<std::string> parts;
  for (const auto& [key, item] : value.items()) {
    // Other readers would take a row of bits for a number.
    const auto text = key == "coefficients" && item.is_string() ? dump(item) : flow_text(item);
    parts.push_back(value.is_object() ? scalar_text(key, true) + ": " + text : text);
  }
  return value.is_object() ? "{" + joined(parts) + "}" : "[" + joined(parts) + "]";
}

bool is_list_of_maps(const Json& value) {
  return value.is_array() && !value.empty() && value[0].is_object();
}

/// The first line has no indent, since it may follow a dash.
std::string block_text(const Json& map, const std::string& indent) {
  std::vector<std::string> lines;
  for (const auto& [key, value] : map.items()) {
    auto line = scalar_text(key, true) + ":";
    if (is_list_of_maps(value)) {
      for (const auto& item : value) {
        line += fmt::format("\n{}  - {}", indent,
                            item.contains("type") || item.contains("stamp")
                                ? flow_text(item)
                                : block_text(item, indent + "    "));
      }
    } else if (value.is_object() && (flow_text(value).size() > longest_flow_map ||
                                     std::any_of(value.begin(), value.end(), is_list_of_maps))) {
      line += fmt::format("\n{}  {}", indent, block_text(value, indent + "  "));
    } else {
      line += " " + (value.is_string() ? scalar_text(value, false) : flow_text(value));
    }
    lines.push_back(std::move(line));
  }
  return joined(lines, "\n" + indent);
}

}  // namespace

std::string yaml_text(const Json& map) { return block_text(map, "") + "\n"; }

}  // namespace dapac
