#pragma once

#include <nlohmann/json.hpp>

namespace dapac {

using Json = nlohmann::ordered_json;

/// A map of counts, by keyword.
Json counts_json(const auto& counts) {
  auto json = Json::object();
  for (const auto& [kind, count] : counts) json[keyword(kind)] = count;
  return json;
}

/// One line of JSON. Bytes that are not UTF-8, as a file's name may hold, are replaced.
std::string dump(const Json& json);

}  // namespace dapac
