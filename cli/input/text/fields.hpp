#pragma once

#include <map>
#include <unordered_map>

#include "cli/input/text/document.hpp"
#include "cli/input/text/mistakes.hpp"
#include "cli/input/text/quantities.hpp"

// Typed readings of nodes. Each throws an `InputError` that points at the node.
namespace dapac {

constexpr std::size_t max_name_bytes = 200;

/// Whether the node is what follows the comma in a text such as `0,5`.
bool follows_comma_in_number(const Node& node);

const std::string& read_text(const Node& node);
inline const std::string& read_text_or_nothing(const Node& node) {
  return node.kind == Node::Kind::empty ? node.text : read_text(node);
}
/// Text that is neither empty nor very long.
const std::string& read_name(const Node& node);
/// A lone value counts as a list of one, and nothing as an empty list.
std::span<const Node> read_list(const Node& node);
/// Checks that the node is a map or empty, and shows `example` if not.
const Node& read_map(const Node& node, std::string_view example);

struct MapEntry {
  const Node& key;
  const Node& value;
};
/// The entries of such a map, in order. Its keys are names, and the node is marked so.
std::vector<MapEntry> read_entries(const Node& node, std::string_view example);

/// Where a map has this keyword, in any letter case.
inline std::optional<std::size_t> find_key(const Node& map, std::string_view keyword) {
  return index_of(map.keys, keyword, [](const Node& key) { return lower_case(key.text); });
}

/// Keys that start with `x-` are the writer's own: a place for anchors.
void drop_private_keys(Node& root);

/// The same, as a test of one key.
bool is_private_key(const Node& key);

/// Runs a parser that throws `BadValue` on the node's text.
template <class Parse>
auto read_with(const Node& node, Parse parse) {
  try {
    return parse(read_text(node));
  } catch (const BadValue& error) {
    node.fail(error.what());
  }
}

/// Refuses 0 with these words.
template <class Parse>
Micros read_positive_duration(const Node& node, Parse parse, std::string_view if_zero) {
  const auto duration = read_with(node, parse);
  if (duration == Micros{}) node.fail(if_zero);
  return duration;
}

bool read_flag(const Node& node);
std::uint64_t read_count(const Node& node, CountRange range = {});

template <Id T>
T read_keyword(const Node& node, std::string_view what) {
  return read_with(node, [&](std::string_view text) { return parse_keyword<T>(what, text); });
}

/// Whether the value is `null`, under a keyword that takes no name.
bool counts_as_absent(std::string_view key, const Node& value);

/// A map whose keys are keywords.
class Fields {
 public:
  /// Refuses any key outside `valid`, calling it a `what`.
  Fields(const Node& map, const std::vector<std::string_view>& valid,
         std::string_view what = "key");
  /// Notes each such key instead, and goes on without it.
  Fields(const Node& map, const std::vector<std::string_view>& valid, Mistakes& mistakes);

  /// Refuses any key outside `valid` that is not private.
  static Fields beside_private_keys(const Node& map, const std::vector<std::string_view>& valid);

  /// Null if the key is absent, or counts as absent.
  [[nodiscard]] const Node* find(std::string_view key) const;
  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }
  [[nodiscard]] const Node& get(std::string_view key) const;
  /// Refuses the key, if it is there, as one that would have no effect.
  void forbid(std::string_view key, std::string_view reason) const;

 private:
  explicit Fields(const Node& map) : map_(map) {}
  void add(std::size_t at, const std::vector<std::string_view>& valid, std::string_view what);

  const Node& map_;
  std::map<std::string_view, std::size_t> positions_;
  /// A check that is `null` is a slip, and must not vanish.
  bool null_is_absent_ = true;
};

/// Names that a scenario defines, such as its users. They match as typed, however accents are
/// encoded.
class NameIndex {
 public:
  explicit NameIndex(std::string what) : what_(std::move(what)) {}

  /// Refuses a duplicate.
  void add(const std::string& name, Place place);
  [[nodiscard]] std::optional<std::size_t> look_up(const std::string& name) const;
  /// Refuses an unknown name.
  [[nodiscard]] std::size_t find(const Node& name) const;

 private:
  std::string what_;
  std::unordered_map<std::string, std::size_t> positions_;
  /// The names that were typed with accents apart, by their composed form.
  std::unordered_map<std::string, std::size_t> recomposed_;
};

}  // namespace dapac
