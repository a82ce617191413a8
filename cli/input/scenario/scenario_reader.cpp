#include "cli/input/scenario/scenario_reader.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "adversary/privacy/measures/exposure.hpp"
#include "base/text/printable.hpp"
#include "cli/input/scenario/overrides.hpp"
#include "cli/input/scenario/population_reader.hpp"
#include "cli/input/scenario/section_readers.hpp"
#include "cli/input/scheme/scheme_reader.hpp"
#include "cli/input/text/shipped.hpp"
#include "simulator/scenario/long_file.hpp"

namespace dapac {
namespace {

namespace fs = std::filesystem;

Observer read_observer(const Node& name, const Node& node, const AttributeNames& names,
                       const Scenario& scenario) {
  const auto& scheme = scenario.scheme;
  const Fields fields(node, {"watches", "sees", "expect"});
  const auto& watches = fields.get("watches");
  std::set<ServerId> servers;
  for (const auto& server : read_list(watches)) {
    if (!servers.insert(names.server(server)).second) {
      server.fail("duplicate server " + in_quotes(server.text));
    }
  }
  const std::vector watched(servers.begin(), servers.end());
  if (!contains(scheme.asked(), set_of(watched))) {
    watches.fail("{} never asks {}, so there is nothing to watch", scheme.name(),
                 in_quotes(names_of(names.attributes(), set_of(watched) - scheme.asked()).front()));
  }
  if (watched.empty() || scheme.known_to(set_of(watched)) == scheme.shape().all()) {
    watches.fail(
        "an observer must watch at least one server, and leave at least one attribute to guess");
  }
  Observer observer{read_name(name), watched, std::nullopt,
                    chance_of_guessing(scenario.population.get(), scheme.shape(),
                                       scheme.known_to(set_of(watched)))};
  if (const auto* sees = fields.find("sees")) {
    if (read_list(*sees).empty()) sees->fail("an observer must see queries, times or both");
    observer.sees_queries = observer.sees_times = false;
    for (const auto& item : read_list(*sees)) {
      constexpr auto sights = std::to_array<std::string_view>({"queries", "times"});
      const auto at = read_with(
          item, [&](std::string_view text) { return find_keyword("thing to see", text, sights); });
      (at == 0 ? observer.sees_queries : observer.sees_times) = true;
    }
  }
  if (const auto* expect = fields.find("expect")) {
    observer.expected = read_keyword<ObserverVerdict>(*expect, "verdict");
  }
  return observer;
}

void read_flaws(const Node& node, Scenario& scenario) {
  const auto listed = read_list(node);
  for (const auto& name : listed) {
    const auto flaw = read_keyword<Flaw>(name, "flaw");
    if (std::ranges::count(scenario.flaws, flaw) > 0) {
      name.fail("duplicate flaw " + in_quotes(name.text));
    }
    scenario.flaws.push_back(flaw);
  }
  for (std::size_t at = 0; at < listed.size(); ++at) {
    if (const auto why = why_pointless(scenario.flaws[at], scenario.flaws, scenario.scheme,
                                       scenario.replicas.replicated())) {
      listed[at].fail(*why);
    }
  }
  scenario.code = code_with(scenario.flaws);
}

void read_integrity(const Fields& fields, Scenario& scenario) {
  if (const auto* integrity = fields.find("integrity")) {
    scenario.integrity = read_keyword<Integrity>(*integrity, "integrity");
  }
  if (const auto* reaction = fields.find("on_detect")) {
    scenario.on_detect = read_keyword<OnDetect>(*reaction, "reaction");
  }
  if (!scenario.is_signed() && scenario.on_detect == OnDetect::retry) {
    fields.forbid("on_detect", "users detect nothing without `integrity: signed`");
  }
}

/// The sections that mean something only under the right scheme and size.
void read_adversaries(const Fields& fields, const AttributeNames& names, Mistakes& mistakes,
                      Scenario& scenario) {
  if (const auto* liars = fields.find("liars")) {
    mistakes.attempt([&] { read_liars(*liars, names, scenario); });
  }
  if (const auto* flaws = fields.find("flaws")) {
    mistakes.attempt([&] { read_flaws(*flaws, scenario); });
  }
  const auto* observers = fields.find("observers");
  if (observers == nullptr) return;
  mistakes.attempt([&] {
    for (const auto& [name, node] : read_entries(*observers, "eve: {watches: [field]}")) {
      mistakes.attempt(
          [&] { scenario.observers.push_back(read_observer(name, node, names, scenario)); });
    }
  });
}

/// A trace names its actors, and has no other way to tell them apart.
void warn_of_namesakes(Scenario& scenario) {
  std::map<std::string_view, std::string_view> actors{{"runner", "the runner"},
                                                      {"network", "the network"}};
  for (const auto& attribute : scenario.attributes) actors.emplace(attribute.name, "a server");
  for (const auto& observer : scenario.observers) actors.emplace(observer.name, "an observer");
  for (const auto& user : scenario.users) {
    if (const auto other = actors.find(user.name); other != actors.end()) {
      scenario.warnings.push_back(
          fmt::format("Users: {} is also the name of {}, so a trace has one `actor` for both.",
                      in_quotes(user.name), other->second));
    }
  }
}

/// No retrieval takes less. One that nothing can cut short waits for each server that it needs.
Micros quickest_retrieval(const Scenario& scenario, bool is_whole) {
  const auto& network = scenario.network;
  auto time = 2 * std::ranges::min(network.links, {}, &LinkSettings::latency).latency;
  if (is_whole && network.outages.empty()) {
    for (const auto server : members(scenario.scheme.asked() - scenario.scheme.spare_servers())) {
      auto work = network.compute.empty() ? Micros{} : Micros::max();
      for (const auto& machine : network.machines_of(server)) {
        work = std::min(work, machine.time_for(0, 0));
      }
      time = std::max(time, 2 * network.links[raw(server)].latency + work);
    }
  }
  return std::min(time, network.timeout.value_or(time));
}

void read_steps(const Node& steps, const AttributeNames& names, UserList& user_list,
                Mistakes& mistakes, Scenario& scenario) {
  const auto quickest = quickest_retrieval(scenario, false);
  const auto quickest_whole = quickest_retrieval(scenario, true);
  bool credentials_changed = false;
  constexpr double most_seconds = std::chrono::duration<double>(most_virtual_time).count();
  double seconds = 0;
  for (const auto& node : read_list(steps)) {
    mistakes.attempt([&] {
      const auto& step = scenario.steps.emplace_back(read_step(node, names, user_list, scenario));
      const bool fitted = seconds <= most_seconds;
      credentials_changed = credentials_changed || step.changes_credentials();
      const bool is_whole = step.is_crowd() || (step.is_honest() && !credentials_changed);
      seconds += step.least_seconds(is_whole ? quickest_whole : quickest);
      if (fitted && seconds > most_seconds) {
        node.fail(
            "this step cannot end before {:.1f} years of simulated time, and a run may last {}",
            seconds / most_seconds * most_virtual_time.count(), most_virtual_time.count());
      }
    });
  }
}

Scenario read_root(const Node& root, const FileLookup& lookup, std::string default_name,
                   Mistakes& mistakes) {
  const Fields fields(
      root, {"attributes", "steps",        "name",       "description", "seed",      "scheme",
             "collusion",  "message_size", "files",      "users",       "observers", "network",
             "flaws",      "liars",        "integrity",  "on_detect",   "bundle",    "columns",
             "compute",    "payload",      "population", "pad_queries", "replicas"},
      mistakes);
  const AttributeNames names(fields.get("attributes"), mistakes);
  Scenario scenario(names.attributes(), scheme_on(names.attributes(), SchemeKind::paper, 1));
  const auto section = [&](std::string_view key, const auto& read) {
    const auto* node = fields.find(key);
    return node == nullptr || mistakes.attempt([&] { read(*node); });
  };
  const bool has_scheme =
      mistakes.attempt([&] { scenario = read_system(fields, names.attributes(), lookup); });
  scenario.name = std::move(default_name);
  section("name", [&](const Node& node) { scenario.name = read_name(node); });
  section("description",
          [&](const Node& node) { scenario.description = read_text_or_nothing(node); });
  section("seed", [&](const Node& node) { scenario.seed = as<Seed>(read_count(node)); });
  section("payload",
          [&](const Node& node) { scenario.payload = read_keyword<Payload>(node, "payload"); });
  mistakes.attempt([&] { read_integrity(fields, scenario); });
  const bool has_size =
      mistakes.attempt([&] { read_messages(fields, names, lookup, mistakes, scenario); });
  UserList user_list;
  const bool has_users =
      mistakes.attempt([&] { user_list.read(fields, names, lookup, mistakes, scenario); });
  if (has_users) {
    section("population", [&](const Node& /*node*/) {
      read_population(fields, names, lookup, mistakes, scenario);
    });
  }
  // The sections below name replicas.
  if (!section("replicas", [&](const Node& node) { read_replicas(node, names, scenario); })) {
    mistakes.raise();
  }
  section("network", [&](const Node& node) { read_network(node, names, scenario); });
  section("pad_queries",
          [&](const Node& node) { scenario.network.pads_queries = read_flag(node); });
  section("compute", [&](const Node& node) { read_compute(node, names, scenario); });
  if (has_scheme && has_size) read_adversaries(fields, names, mistakes, scenario);
  if (!has_users) mistakes.raise();
  const auto& steps = fields.get("steps");
  if (read_list(steps).empty()) {
    steps.fail("a scenario needs at least one step, such as `- crowd: 10`");
  }
  read_steps(steps, names, user_list, mistakes, scenario);
  if (const auto& warning = names.order_warning()) scenario.warnings.push_back(*warning);
  warn_of_namesakes(scenario);
  return scenario;
}

using PlaceSet = std::set<std::pair<const Source*, std::size_t>>;

void collect_maps_of_names(const Node& node, PlaceSet& places) {
  if (node.has_names_for_keys) places.emplace(node.place.source, node.place.offset);
  for (const auto& item : node.items) collect_maps_of_names(item, places);
}

}  // namespace

ScenarioDocument::ScenarioDocument(Source text, const FileLookup& lookup,
                                   std::span<const std::string> overrides)
    : source(std::move(text)), root(parse_document(source)) {
  if (root.kind == Node::Kind::empty) {
    Place{&source, 0}.fail(
        "the file is empty; `dapac examples paper` prints a scenario to start from");
  }
  if (is_scheme(root)) {
    throw SchemeInstead(
        fmt::format("{0}:1:1: this is a scheme, not a scenario; try `dapac audit {0}`, or name it "
                    "in a scenario's `scheme`",
                    printable(source.name)));
  }
  read_map(root, "attributes: ...");
  drop_private_keys(root);

  for (const auto& setting : overrides) settings.push_back(decode_source("--set", setting));
  // Only the reader knows which keys are names, and it may need all the settings to get that far.
  // So they are taken for keywords first, and applied afresh once the reader has shown otherwise.
  PlaceSet maps_of_names;
  for (;;) {
    bool has_guessed = false;
    const auto has_names = [&](const Node& map) {
      const bool is_known = maps_of_names.contains({map.place.source, map.place.offset});
      has_guessed = has_guessed || !is_known;
      return is_known;
    };
    for (const auto& setting : settings) apply_override(root, setting, has_names);
    if (!has_guessed) return;
    try {
      read_document(*this, lookup, max_nodes);
    } catch (const InputError&) {
      // The guess may be the cause.
    }
    const auto known = maps_of_names.size();
    collect_maps_of_names(root, maps_of_names);
    if (maps_of_names.size() == known) return;
    root = parse_document(source);
    drop_private_keys(root);
  }
}

Scenario read_scenario(const Source& source, const FileLookup& lookup,
                       std::span<const std::string> overrides, std::size_t most_mistakes) {
  return read_document({source, lookup, overrides}, lookup, most_mistakes);
}

Scenario read_document(const ScenarioDocument& document, const FileLookup& lookup,
                       std::size_t most_mistakes) {
  const auto& source = document.source;
  Mistakes mistakes(most_mistakes);
  std::optional<Scenario> scenario;
  mistakes.attempt([&] {
    scenario = read_root(document.root, lookup, fs::path(source.name).stem().string(), mistakes);
  });
  mistakes.raise();
  if (const auto remark = long_file_remark(scenario.value())) scenario->remarks.push_back(*remark);
  if (const auto assumed = source.assumed_encoding()) scenario->remarks.push_back(*assumed);
  return std::move(scenario).value();
}

std::vector<std::string_view> example_names() { return shipped_names("scenarios/"); }

Source find_example(std::string_view name) {
  const auto names = example_names();
  try {
    const auto file = fmt::format("{}.yaml", names[find_keyword("example", name, names)]);
    return {file, std::string(shipped_text("scenarios/" + file).value())};
  } catch (const BadValue& error) {
    throw InputError(printable(error.what()) + "\n`dapac examples` lists them all.");
  }
}

Scenario load_example(std::string_view name, std::span<const std::string> overrides) {
  return read_scenario(find_example(name), FileLookup::shipped(), overrides);
}

}  // namespace dapac
