#include "cli/input/scenario/overrides.hpp"

#include <algorithm>
#include <set>

#include "cli/input/text/fields.hpp"

namespace dapac {
namespace {

/// Where `key` stands among the parent's items. A map gains the key if it lacks it.
std::size_t locate(Node& parent, const Node& key, const HasNames& has_names) {
  if (parent.kind == Node::Kind::list && !parent.items.empty()) {
    return read_count(key, {0, parent.items.size() - 1});
  }
  if (parent.kind == Node::Kind::empty) parent.kind = Node::Kind::map;
  if (parent.kind != Node::Kind::map) {
    key.fail("what comes before {} holds no keys or items", in_quotes(key.text));
  }
  const auto find_as = [&](const auto& form) {
    return index_of(parent.keys, form(key.text),
                    [&](const Node& other) { return form(other.text); });
  };
  if (const auto same = find_as(composed)) return *same;
  if (const auto alike = find_as(lower_case); alike && !has_names(parent)) return *alike;
  parent.keys.push_back(key);
  parent.items.push_back({Node::Kind::empty, key.place});
  return parent.keys.size() - 1;
}

void collect_dotted_keys(const Node& node, std::set<std::string>& keys) {
  for (const auto& key : node.keys) {
    if (key.text.find('.') != std::string::npos) keys.insert(composed(key.text));
  }
  for (const auto& item : node.items) collect_dotted_keys(item, keys);
}

/// The parts of KEY, and where its `=` stands. A part may have dots if it is in double quotes, or
/// if it is one of `dotted`.
std::pair<std::vector<Node>, std::size_t> split_key(const Source& setting,
                                                    const std::set<std::string>& dotted) {
  const auto& text = setting.text;
  std::vector<Node> parts;
  for (std::size_t start = 0;;) {
    const bool is_quoted = text[start] == '"';
    auto end = text.find_first_of(is_quoted ? "\"" : ".=", start + (is_quoted ? 1 : 0));
    if (is_quoted && end != std::string::npos) ++end;
    // The longest name wins.
    for (auto further = end; !is_quoted && further < text.size() && text[further] == '.';) {
      further = text.find_first_of(".=", further + 1);
      if (dotted.contains(composed(text.substr(start, further - start)))) end = further;
    }
    if (end >= text.size() || (text[end] != '.' && text[end] != '=')) {
      Place{&setting, std::min(end, text.size())}.fail(
          "expected KEY=VALUE, such as network.loss=0.1");
    }
    const auto name =
        is_quoted ? text.substr(start + 1, end - start - 2) : text.substr(start, end - start);
    const auto& key = parts.emplace_back(Node{Node::Kind::text, {&setting, start}, name});
    if (name.empty()) key.fail("a key is missing here");
    if (parts.size() > max_nesting) key.fail("this key has too many parts");
    if (text[end] == '=') return {std::move(parts), end};
    start = end + 1;
  }
}

bool leads_to_a_value(const Node& node, std::span<const Node> keys) {
  if (keys.empty()) return true;
  for (std::size_t at = 0; at < node.items.size(); ++at) {
    if (keys.front().text == (node.keys.empty() ? std::to_string(at) : node.keys[at].text)) {
      return leads_to_a_value(node.items[at], keys.subspan(1));
    }
  }
  return false;
}

/// A key that the scenario has anywhere may keep its dots, unless KEY finds a value without that.
std::pair<std::vector<Node>, std::size_t> read_key(const Node& root, const Source& setting) {
  std::set<std::string> dotted;
  collect_dotted_keys(root, dotted);
  const auto at_each_dot = split_key(setting, {});
  return leads_to_a_value(root, at_each_dot.first) ? at_each_dot : split_key(setting, dotted);
}

}  // namespace

void apply_override(Node& root, const Source& setting, const HasNames& has_names) {
  const auto [keys, equals] = read_key(root, setting);
  // The shell has taken the quotes off, so a colon or a # in plain text is no YAML.
  const auto text = setting.text.substr(equals + 1);
  const bool is_plain = text.find_first_of("[{\"'") != 0 && !text.empty();
  auto value = is_plain ? Node{Node::Kind::text, {&setting, equals + 1}, text}
                        : parse_document(setting, equals + 1);

  auto* parent = &root;
  for (const auto& key : std::span(keys).first(keys.size() - 1)) {
    const auto at = locate(*parent, key, has_names);
    parent = &parent->items[at];
  }
  const auto at = locate(*parent, keys.back(), has_names);
  if (value.kind != Node::Kind::empty) {
    parent->items[at] = std::move(value);
    return;
  }
  if (parent->items[at].place.source == &setting) {
    keys.back().fail("there is no such key to remove");
  }
  parent->items.erase(parent->items.begin() + static_cast<std::ptrdiff_t>(at));
  if (!parent->keys.empty()) {
    parent->keys.erase(parent->keys.begin() + static_cast<std::ptrdiff_t>(at));
  }
}

}  // namespace dapac
