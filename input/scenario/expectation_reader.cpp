#include <set>

#include "base/json.hpp"
#include "input/scenario/section_readers.hpp"

namespace dapac {
namespace {

Json read_outcomes(const Node& node) {
  const Fields fields(
      node, {"retrieved", "rejected", "timed-out", "answered", "corrupted", "detected"}, "outcome");
  auto counts = Json::object();
  for (const auto outcome : keywords(Outcome{})) {
    const auto* count = fields.find(outcome);
    if (count != nullptr && read_count(*count) > 0) counts[outcome] = read_count(*count);
  }
  return counts;
}

Json read_rejections(const Node& node, const Vocabulary& names) {
  read_map(node, "intake: foreign-policy");
  std::map<ServerId, Refusal> refusals;
  for (std::size_t at = 0; at < node.keys.size(); ++at) {
    refusals[names.server(node.keys[at])] = read_keyword<Refusal>(node.items[at], "refusal");
  }
  auto by_name = Json::object();
  for (const auto& [server, refusal] : refusals) {
    by_name[names.attributes()[raw(server)].name] = keyword(refusal);
  }
  return by_name;
}

Json read_silent(const Node& node, const Vocabulary& names) {
  std::set<ServerId> servers;
  for (const auto& name : read_list(node)) servers.insert(names.server(name));
  auto silent = Json::array();
  for (const auto server : servers) silent.push_back(names.attributes()[raw(server)].name);
  return silent;
}

/// The value as a step's result would spell it, with servers in their order.
Json read_expected(std::string_view key, const Node& node, const Vocabulary& names) {
  if (key == "outcome") return keyword(read_keyword<Outcome>(node, "outcome"));
  if (key == "outcomes") return read_outcomes(node);
  if (key == "rejections") return read_rejections(node, names);
  if (key == "silent") return read_silent(node, names);
  if (key.ends_with("_bytes")) return read_with(node, parse_size);
  if (key != "rate" && key != "stolen") return read_count(node);
  const auto share = read_with(node, parse_fraction);
  if (key == "stolen" && share.real() > 1) {
    node.place.fail("a share of a message cannot be above 1");
  }
  return share.text();
}

}  // namespace

std::vector<Expectation> read_expectations(const Node& node, const Vocabulary& names) {
  const std::initializer_list<std::string_view> keys = {
      "outcome",      "outcomes",       "rejections",   "silent",     "rate",        "equations",
      "pads",         "download_bytes", "upload_bytes", "wire_bytes", "read_bytes",  "retries",
      "leaked_bytes", "stolen",         "stolen_bytes", "elapsed_us", "checked_rows"};
  const Fields fields(node, keys, "expectation");
  std::vector<Expectation> expectations;
  for (const auto key : keys) {
    const auto* value = fields.find(key);
    if (value != nullptr) {
      expectations.push_back({std::string(key), dump(read_expected(key, *value, names))});
    }
  }
  return expectations;
}

}  // namespace dapac
