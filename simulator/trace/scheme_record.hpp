#pragma once

#include <nlohmann/json_fwd.hpp>

#include "protocol/attributes.hpp"
#include "protocol/messages.hpp"

// A scheme and its rows, in the words that files use.
namespace dapac {

/// The map that a scheme file holds. Attributes that `serve` could not name become letters.
nlohmann::ordered_json scheme_file_json(const Description& scheme);

/// With the space after it, or empty for 1.
inline std::string factor_text(Factor factor) {
  return factor == Factor::one ? "" : std::to_string(raw(factor)) + " ";
}
/// As `serve` has it.
std::string serve_text(const Description& scheme, const Share& share);

/// The values that a type fixes, by attribute.
nlohmann::ordered_json type_json(const Attributes& attributes, Type type);
/// A row as a full trace has it, and as `queries` takes it.
nlohmann::ordered_json row_json(const Attributes& attributes, const Row& row);

/// As much of a group as a report shows.
struct GroupOutline {
  std::vector<ServerId> servers;
  ServerSet fixed{};
  std::string serve;
  bool reads_all = false;
  Guard guard{};
};

std::vector<GroupOutline> outline_groups(const Scheme& scheme);

}  // namespace dapac
