#include <set>

#include "actors/events/histogram.hpp"
#include "base/json.hpp"
#include "cli/input/scenario/section_readers.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {
namespace {

std::optional<Relation> take_relation(std::string_view& text) {
  for (const auto& [sign, relation] :
       {std::pair("≤", Relation::at_most), {"≥", Relation::at_least}, {"==", Relation::equal}}) {
    if (!text.starts_with(sign)) continue;
    text.remove_prefix(std::string_view(sign).size());
    return relation;
  }
  // `<=` and `>=` come before `<` and `>` in `Relation`, so the longer sign matches first.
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

Fraction parse_figure(FigureKind kind, std::string_view text) {
  if (kind == FigureKind::bytes) return {parse_size(text), 1};
  if (kind == FigureKind::per_second) {
    const bool has_unit =
        !text.empty() && std::isalpha(static_cast<unsigned char>(text.back())) != 0;
    return has_unit ? parse_exact_rate(text) : parse_fraction(text);
  }
  if (kind == FigureKind::duration && !text.empty() &&
      std::isdigit(static_cast<unsigned char>(text.back())) == 0) {
    return {static_cast<std::uint64_t>(parse_duration_up_to(text, most_virtual_time).count()), 1};
  }
  if (kind != FigureKind::ratio && kind != FigureKind::proportion) return {parse_count(text), 1};
  const auto fraction = parse_fraction(text);
  if (kind == FigureKind::proportion && fraction > Fraction(1, 1)) {
    throw BadValue("a proportion cannot be above 1");
  }
  return fraction;
}

/// A plain value, a comparison, or a list of comparisons. `subject` says what they are about.
void read_comparisons(const Comparison& subject, FigureKind kind, const Node& node, Step& step) {
  if (read_list(node).empty()) node.fail("a value is missing here");
  for (const auto& part : read_list(node)) {
    step.comparisons.push_back(read_with(part, [&](const std::string& typed) {
      auto comparison = subject;
      auto text = trimmed(typed);
      comparison.relation = take_relation(text).value_or(Relation::equal);
      comparison.as_proportion = comparison.key == "outcomes" && text.ends_with('%');
      comparison.limit =
          parse_figure(comparison.as_proportion ? FigureKind::proportion : kind, trimmed(text));
      if (comparison.key == "outcomes" || is_comparison(node)) comparison.as_typed = typed;
      return comparison;
    }));
  }
}

/// The published figures' keys, each up to its first dot.
std::vector<std::string_view> figure_keys() {
  std::vector<std::string_view> keys;
  for (const auto& figure : step_figures) {
    const auto key = figure.key.substr(0, figure.key.find('.'));
    if (figure.is_published() && !index_of(keys, key)) keys.push_back(key);
  }
  return keys;
}

bool names_a_percentile(std::string_view key) {
  return key.size() > 1 && key[0] == 'p' &&
         key.find_first_not_of("0123456789.", 1) == std::string_view::npos;
}

Fraction parse_percentile(std::string_view key) {
  const auto percent = parse_fraction(key.substr(1));
  if (percent == Fraction() || percent > Fraction(100, 1)) {
    throw BadValue("a percentile is above 0 and at most 100; the 99.9th is written p99.9");
  }
  return percent;
}

/// The mean, the longest or any percentile of some response times.
void read_times(const std::string& key, const Node& node, Step& step) {
  if (node.keys.empty()) node.fail("name the figure, as in `{}: {{max: '< 2s'}}`", key);
  std::vector<std::string> names{"mean"};
  for (const auto& usual : percentiles) names.emplace_back(usual.name);
  for (const auto& typed : node.keys) {
    auto name = lower_case(typed.text);
    if (names_a_percentile(name) && !index_of(names, name)) names.push_back(std::move(name));
  }
  const Fields fields(node, {names.begin(), names.end()}, "expectation");
  for (const auto& name : names) {
    const auto* value = fields.find(name);
    if (value == nullptr) continue;
    Comparison subject{.key = fmt::format("{}.{}", key, name)};
    if (names_a_percentile(name)) {
      subject.percentile = read_with(node.keys[find_key(node, name).value()], parse_percentile);
    }
    read_comparisons(subject, FigureKind::duration, *value, step);
  }
}

void read_figure(const std::string& key, const Node& node, Step& step) {
  if (!figure_number(key)) return read_times(key, node, step);
  read_comparisons({.key = key}, step_figure(key).kind, node, step);
}

void read_load(const Node& node, ServerId server, const System& system, Step& step) {
  const Fields fields(node, {"busy", "work_bytes", "longest_queue", "replica"}, "expectation");
  const auto replica = find_replica(fields, server, system);
  for (const auto& [key, kind] : {std::pair("busy", FigureKind::proportion),
                                  {"work_bytes", FigureKind::bytes},
                                  {"longest_queue", FigureKind::count}}) {
    if (const auto* value = fields.find(key)) {
      read_comparisons({.key = std::string("load.") + key, .server = server, .replica = replica},
                       kind, *value, step);
    }
  }
}

/// Plain counts must be all the outcomes. With a comparison, a proportion or only zeros, each
/// stands for itself.
void read_outcomes(const Node& node, Step& step) {
  const Fields fields(
      node, {"retrieved", "rejected", "timed-out", "answered", "corrupted", "detected"}, "outcome");
  const bool compares = std::ranges::any_of(
      node.items, [](const Node& item) { return is_comparison(item) || item.text.ends_with('%'); });
  auto counts = Json::object();
  const auto outcomes = each<Outcome>(keywords(Outcome{}).size());
  for (const auto outcome : outcomes) {
    const auto* count = fields.find(keyword(outcome));
    if (count != nullptr && !compares && read_count(*count) > 0) {
      counts[keyword(outcome)] = read_count(*count);
    }
  }
  if (!counts.empty() || node.keys.empty()) {
    return step.expectations.push_back({"outcomes", dump(counts)});
  }
  for (const auto outcome : outcomes) {
    if (const auto* count = fields.find(keyword(outcome))) {
      read_comparisons({.key = "outcomes", .outcome = outcome}, FigureKind::count, *count, step);
    }
  }
}

void read_files(const Node& node, const Scenario& scenario, Step& step) {
  NameIndex paths("file");
  std::vector<std::string> counted_as;
  for (const auto& file : scenario.files) {
    // A file is counted under the first spelling of its path.
    const auto first = scenario.file_map.by_path().find(file.normal_path());
    if (paths.look_up(file.source.name) || first == scenario.file_map.by_path().end()) continue;
    paths.add(file.source.name, node.place);
    counted_as.push_back(scenario.files[first->second].source.name);
  }
  for (const auto& [path, count] : read_entries(node, "payroll.txt: 2")) {
    read_comparisons({.key = "files", .file = counted_as[paths.find(path)]}, FigureKind::count,
                     count, step);
  }
}

Json read_rejections(const Node& node, const AttributeNames& names) {
  std::map<ServerId, Refusal> refusals;
  for (const auto& [server, refusal] : read_entries(node, "intake: foreign-policy")) {
    refusals[names.server(server)] = read_keyword<Refusal>(refusal, "refusal");
  }
  auto by_name = Json::object();
  for (const auto& [server, refusal] : refusals) {
    by_name[names.attributes()[raw(server)].name] = keyword(refusal);
  }
  return by_name;
}

}  // namespace

void read_expectations(const Node& node, const AttributeNames& names, const Scenario& scenario,
                       Step& step) {
  std::vector<std::string_view> keys{"outcome", "outcomes", "rejections",
                                     "silent",  "files",    "load"};
  std::ranges::copy(figure_keys(), std::back_inserter(keys));
  const Fields fields(node, keys, "expectation");
  // Each value is as a step's result would spell it, with servers in their order.
  const auto expect = [&](const char* key, const Json& value) {
    step.expectations.push_back({key, dump(value)});
  };
  if (const auto* outcome = fields.find("outcome")) {
    expect("outcome", keyword(read_keyword<Outcome>(*outcome, "outcome")));
  }
  if (const auto* outcomes = fields.find("outcomes")) read_outcomes(*outcomes, step);
  if (const auto* by = fields.find("rejections")) expect("rejections", read_rejections(*by, names));
  if (const auto* silent = fields.find("silent")) {
    expect("silent", names_of(names.attributes(), names.servers(*silent)));
  }
  if (const auto* files = fields.find("files")) read_files(*files, scenario, step);
  if (const auto* load = fields.find("load")) {
    for (const auto& [name, figures] : read_entries(*load, "role: {busy: '< 80%'}")) {
      const auto server = names.server(name);
      for (const auto& one : read_list(figures)) read_load(one, server, scenario, step);
    }
  }
  for (const auto key : figure_keys()) {
    if (const auto* value = fields.find(key)) read_figure(std::string(key), *value, step);
  }
}

}  // namespace dapac
