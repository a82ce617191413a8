#pragma once

#include <nlohmann/json_fwd.hpp>

#include "protocol/scheme.hpp"

// A scheme in the words of a scheme file.
namespace dapac {

/// The map that a scheme file holds. Attributes that `serve` could not name become letters.
nlohmann::ordered_json scheme_file_json(const Description& scheme);

/// As much of a group as a report shows.
struct GroupOutline {
  std::vector<ServerId> servers;
  ServerSet fixed{};
  std::string serve;
};

std::vector<GroupOutline> outline_groups(const Scheme& scheme);

}  // namespace dapac
