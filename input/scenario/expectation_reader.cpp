#include <set>

#include "base/json.hpp"
#include "input/scenario/section_readers.hpp"

namespace dapac {
namespace {

std::optional<Relation> take_relation(std::string_view& text) {
  for (const auto& [sign, relation] :
       {std::pair("≤", Relation::at_most), {"≥", Relation::at_least}, {"==", Relation::equal}}) {
    if (!text.starts_with(sign)) continue;
    text.remove_prefix(std::string_view(sign).size());
    return relation;
  }
  for (const auto relation : each<Relation>(keywords(Relation{}).size())) {
    if (!text.starts_with(keyword(relation))) continue;
    text.remove_prefix(keyword(relation).size());
    return relation;
  }
  return std::nullopt;
}

bool is_comparison(const Node& node) {
  auto text = trimmed(node.text);
  return (node.kind == Node::Kind::list && !node.items.empty()) || take_relation(text);
}

Fraction parse_figure(std::string_view key, std::string_view text) {
  if (key.ends_with("_bytes")) return {parse_size(text), 1};
  if (key == "elapsed_us" && !text.empty() &&
      std::isdigit(static_cast<unsigned char>(text.back())) == 0) {
    return {static_cast<std::uint64_t>(parse_duration(text).count()), 1};
  }
  if (key == "rate" || key == "leaked_messages") return parse_fraction(text);
  if (key != "stolen" && !(key == "outcomes" && text.ends_with('%'))) {
    return {parse_count(text), 1};
  }
  const auto share = parse_fraction(text);
  if (share > Fraction(1, 1)) throw BadValue("a share cannot be above 1");
  return share;
}

/// One comparison, or a list of them.
void read_bounds(std::string_view key, Outcome outcome, const Node& node, Step& step) {
  if (read_list(node).empty()) node.place.fail("a value is missing here");
  for (const auto& part : read_list(node)) {
    step.bounds.push_back(read_with(part, [&](const std::string& typed) {
      auto text = trimmed(typed);
      const auto relation = take_relation(text).value_or(Relation::equal);
      return Bound{std::string(key),
                   outcome,
                   key == "outcomes" && text.ends_with('%'),
                   relation,
                   parse_figure(key, trimmed(text)),
                   typed};
    }));
  }
}

/// Plain counts must be all the outcomes. With a comparison or a share, each stands for itself.
void read_outcomes(const Node& node, Step& step) {
  const Fields fields(
      node, {"retrieved", "rejected", "timed-out", "answered", "corrupted", "detected"}, "outcome");
  const bool compares = std::ranges::any_of(
      node.items, [](const Node& item) { return is_comparison(item) || item.text.ends_with('%'); });
  auto counts = Json::object();
  for (const auto outcome : each<Outcome>(keywords(Outcome{}).size())) {
    const auto* count = fields.find(keyword(outcome));
    if (count != nullptr && compares) read_bounds("outcomes", outcome, *count, step);
    if (count != nullptr && !compares && read_count(*count) > 0) {
      counts[keyword(outcome)] = read_count(*count);
    }
  }
  if (!compares) step.expectations.push_back({"outcomes", dump(counts)});
}

Json read_rejections(const Node& node, const AttributeNames& names) {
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

Json read_silent(const Node& node, const AttributeNames& names) {
  std::set<ServerId> servers;
  for (const auto& name : read_list(node)) servers.insert(names.server(name));
  auto silent = Json::array();
  for (const auto server : servers) silent.push_back(names.attributes()[raw(server)].name);
  return silent;
}

/// The value as a step's result would spell it, with servers in their order.
Json read_expected(std::string_view key, const Node& node, const AttributeNames& names) {
  if (key == "outcome") return keyword(read_keyword<Outcome>(node, "outcome"));
  if (key == "rejections") return read_rejections(node, names);
  if (key == "silent") return read_silent(node, names);
  const auto figure =
      read_with(node, [&](std::string_view text) { return parse_figure(key, trimmed(text)); });
  return key == "rate" || key == "stolen" || key == "leaked_messages" ? Json(figure.text())
                                                                      : Json(figure.numerator());
}

}  // namespace

void read_expectations(const Node& node, const AttributeNames& names, Step& step) {
  const std::initializer_list<std::string_view> keys = {
      "outcome",    "outcomes",     "rejections",         "silent",         "rate",
      "equations",  "pads",         "download_bytes",     "upload_bytes",   "wire_bytes",
      "read_bytes", "retries",      "leaked_bytes",       "stolen",         "stolen_bytes",
      "elapsed_us", "checked_rows", "exposed_file_bytes", "leaked_messages"};
  const Fields fields(node, keys, "expectation");
  for (const auto key : keys) {
    const auto* value = fields.find(key);
    if (value == nullptr) continue;
    if (key == "outcomes") {
      read_outcomes(*value, step);
    } else if (key != "outcome" && key != "rejections" && key != "silent" &&
               is_comparison(*value)) {
      read_bounds(key, {}, *value, step);
    } else {
      step.expectations.push_back({std::string(key), dump(read_expected(key, *value, names))});
    }
  }
}

}  // namespace dapac
