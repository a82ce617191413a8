#include "cli/input/scenario/overrides.hpp"

#include <algorithm>

#include "cli/input/text/fields.hpp"

namespace dapac {
namespace {

/// Where `key` stands among the parent's items. A map gains the key if it lacks it.
std::size_t locate(Node& parent, const Node& key, const std::function<void()>& mark_names) {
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
  if (const auto alike = find_as(lower_case)) {
    mark_names();
    if (!parent.has_names_for_keys) return *alike;
  }
  parent.keys.push_back(key);
  parent.items.push_back({Node::Kind::empty, key.place});
  return parent.keys.size() - 1;
}

}  // namespace

void apply_override(Node& root, const Source& setting, const std::function<void()>& mark_names) {
  const auto equals = setting.text.find('=');
  if (equals == std::string::npos) {
    Place{&setting, setting.text.size()}.fail("expected KEY=VALUE, such as network.loss=0.1");
  }
  // The shell has taken the quotes off, so a colon or a # in plain text is no YAML.
  const auto text = setting.text.substr(equals + 1);
  const bool is_plain = text.find_first_of("[{\"'") != 0 && !text.empty();
  auto value = is_plain ? Node{Node::Kind::text, {&setting, equals + 1}, text}
                        : parse_document(setting, equals + 1);

  auto* parent = &root;
  for (std::size_t start = 0, depth = 0;; ++depth) {
    const auto end = std::min(setting.text.find('.', start), equals);
    const Node key{Node::Kind::text, {&setting, start}, setting.text.substr(start, end - start)};
    if (key.text.empty()) key.fail("a key is missing here");
    if (depth == max_nesting) key.fail("this key has too many parts");
    const auto at = locate(*parent, key, mark_names);
    if (end < equals) {
      parent = &parent->items[at];
      start = end + 1;
    } else if (value.kind != Node::Kind::empty) {
      parent->items[at] = std::move(value);
      return;
    } else {
      if (parent->items[at].place.source == &setting) key.fail("there is no such key to remove");
      parent->items.erase(parent->items.begin() + static_cast<std::ptrdiff_t>(at));
      if (!parent->keys.empty()) {
        parent->keys.erase(parent->keys.begin() + static_cast<std::ptrdiff_t>(at));
      }
      return;
    }
  }
}

}  // namespace dapac
