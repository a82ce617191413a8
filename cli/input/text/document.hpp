#pragma once

#include <vector>

#include "cli/input/text/source.hpp"

namespace dapac {

constexpr std::size_t max_nesting = 32;
constexpr std::size_t max_nodes = 400'000;

/// A YAML value with its aliases and merges resolved. Every scalar is its text as typed.
struct Node {
  enum class Kind : std::uint8_t { empty, text, list, map };

  Kind kind = Kind::empty;
  Place place;
  std::string text{};
  /// A list's items, or a map's values.
  std::vector<Node> items{};
  std::vector<Node> keys{};
  /// A bare `null` or `~`, which is a name only where a name is wanted.
  bool spells_null = false;
  /// Set on a map once a reader has taken its keys for names, in which letter case matters.
  mutable bool has_names_for_keys = false;

  [[noreturn]] void fail(std::string_view cause) const { place.fail(cause); }
  template <class... Parts>
  [[noreturn]] void fail(fmt::format_string<Parts...> pattern, Parts&&... parts) const {
    place.fail(pattern, std::forward<Parts>(parts)...);
  }
};

/// Parses the one document in `source`, from `offset` on. The nodes point into `source`.
Node parse_document(const Source& source, std::size_t offset = 0);

}  // namespace dapac
