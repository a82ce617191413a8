#include "cli/input/text/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace dapac {

bool follows_comma_in_number(const Node& node) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  const auto& text = node.place.source->text;
  const auto at = node.place.offset;
  return at >= 2 && is_digit(text[at - 2]) && text[at - 1] == ',' && is_digit(text[at]);
}

const std::string& read_text(const Node& node) {
  if (node.kind == Node::Kind::empty) node.fail("a value is missing here");
  if (node.kind != Node::Kind::text) {
    node.fail("expected one value here, not a {}", node.kind == Node::Kind::list ? "list" : "map");
  }
  return node.text;
}

const std::string& read_name(const Node& node) {
  if (read_text(node).empty() || node.text.size() > max_name_bytes) {
    node.fail("a name must be from 1 to {} bytes long", max_name_bytes);
  }
  return node.text;
}

std::span<const Node> read_list(const Node& node) {
  if (node.kind == Node::Kind::text || node.kind == Node::Kind::map) return {&node, 1};
  return node.items;
}

const Node& read_map(const Node& node, std::string_view example) {
  if (node.kind != Node::Kind::map && node.kind != Node::Kind::empty) {
    node.fail("expected keys with values here, such as `{}`", example);
  }
  return node;
}

std::vector<MapEntry> read_entries(const Node& node, std::string_view example) {
  node.has_names_for_keys = true;
  return transformed(read_map(node, example).keys,
                     [value = node.items.begin()](const Node& key) mutable {
                       return MapEntry{key, *value++};
                     });
}

bool read_flag(const Node& node) {
  constexpr auto words =
      std::to_array<std::string_view>({"false", "true", "no", "yes", "off", "on"});
  const auto place = [&](std::string_view text) {
    return find_keyword("truth value", text, words);
  };
  return read_with(node, place) % 2 == 1;
}

std::uint64_t read_count(const Node& node, CountRange range) {
  return read_with(node, [&](std::string_view text) { return parse_count(text, range); });
}

Fields::Fields(const Node& map, const std::vector<std::string_view>& valid, std::string_view what)
    : map_(read_map(map, fmt::format("{}: ...", valid.front()))), null_is_absent_(what == "key") {
  for (std::size_t at = 0; at < map.keys.size(); ++at) add(at, valid, what);
}

Fields::Fields(const Node& map, const std::vector<std::string_view>& valid, Mistakes& mistakes)
    : map_(read_map(map, fmt::format("{}: ...", valid.front()))) {
  for (std::size_t at = 0; at < map.keys.size(); ++at) {
    mistakes.attempt([&] { add(at, valid, "key"); });
  }
}

Fields Fields::beside_private_keys(const Node& map, const std::vector<std::string_view>& valid) {
  Fields fields(read_map(map, fmt::format("{}: ...", valid.front())));
  for (std::size_t at = 0; at < map.keys.size(); ++at) {
    if (!is_private_key(map.keys[at])) fields.add(at, valid, "key");
  }
  return fields;
}

void Fields::add(std::size_t at, const std::vector<std::string_view>& valid,
                 std::string_view what) {
  const auto& key = map_.keys[at];
  // Inside braces, `loss: 0,5` reads as a key `5` without a value.
  if (follows_comma_in_number(key)) key.fail("this number {}", comma_advice);
  const auto known =
      read_with(key, [&](std::string_view text) { return find_keyword(what, text, valid); });
  if (!positions_.try_emplace(valid[known], at).second) {
    key.fail("duplicate key {}", in_quotes(key.text));
  }
}

bool counts_as_absent(std::string_view key, const Node& value) {
  constexpr auto take_names = std::to_array<std::string_view>(
      {"name", "description", "path", "retrieve", "change", "revoke", "with", "server", "watches",
       "serve", "witness", "locked_by", "without"});
  return value.spells_null && std::ranges::count(take_names, key) == 0;
}

const Node* Fields::find(std::string_view key) const {
  const auto position = positions_.find(key);
  if (position == positions_.end()) return nullptr;
  const auto& value = map_.items[position->second];
  return null_is_absent_ && counts_as_absent(key, value) ? nullptr : &value;
}

const Node& Fields::get(std::string_view key) const {
  const auto* value = find(key);
  if (value == nullptr) map_.fail("the key '{}' is missing", key);
  return *value;
}

void Fields::forbid(std::string_view key, std::string_view reason) const {
  if (find(key) == nullptr) return;
  map_.keys[positions_.at(key)].fail("'{}' would have no effect: {}", key, reason);
}

void NameIndex::add(const std::string& name, Place place) {
  if (!positions_.try_emplace(name, positions_.size()).second) {
    place.fail("duplicate {} {}", what_, in_quotes(name));
  }
  if (auto form = composed(name); form != name) {
    recomposed_.try_emplace(std::move(form), positions_.size() - 1);
  }
}

std::optional<std::size_t> NameIndex::look_up(const std::string& name) const {
  if (const auto typed = positions_.find(name); typed != positions_.end()) return typed->second;
  for (const auto* names : {&positions_, &recomposed_}) {
    if (const auto alike = names->find(composed(name)); alike != names->end()) return alike->second;
  }
  return std::nullopt;
}

std::size_t NameIndex::find(const Node& name) const {
  if (const auto position = look_up(read_text(name))) return *position;
  std::vector<std::string_view> names(positions_.size());
  for (const auto& [known, at] : positions_) names[at] = known;
  name.fail(unknown(what_, name.text, names));
}

bool is_private_key(const Node& key) {
  return lower_case(key.text).starts_with("x-") || key.text == "$schema";
}

void drop_private_keys(Node& root) {
  for (auto at = std::ssize(root.keys); at-- > 0;) {
    if (!is_private_key(root.keys[static_cast<std::size_t>(at)])) continue;
    root.keys.erase(root.keys.begin() + at);
    root.items.erase(root.items.begin() + at);
  }
}

}  // namespace dapac
