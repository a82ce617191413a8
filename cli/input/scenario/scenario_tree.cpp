#include "base/json.hpp"
#include "cli/input/scenario/scenario_reader.hpp"
#include "cli/input/text/fields.hpp"
#include "cli/input/text/spelling.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {
namespace {

/// Appends without the search for the key that makes a large map slow.
void append(Json& map, const std::string& key, Json value) {
  map.get_ref<Json::object_t&>().emplace_back(key, std::move(value));
}

Json tree_of(const Node& node) {
  if (node.kind == Node::Kind::text) {
    return node.spells_null && node.text == "~" ? "null" : node.text;
  }
  auto tree = node.kind == Node::Kind::list ? Json::array() : Json::object();
  for (std::size_t at = 0; at < node.items.size(); ++at) {
    const auto& item = node.items[at];
    if (node.kind == Node::Kind::list) {
      tree.push_back(tree_of(item));
    } else if (const auto& key = node.keys[at].text; node.has_names_for_keys) {
      append(tree, key, tree_of(item));
    } else if (const auto keyword = lower_case(key);
               item.kind != Node::Kind::empty && !counts_as_absent(keyword, item)) {
      append(tree, keyword, tree_of(item));
    }
  }
  return tree;
}

}  // namespace

Json standalone_tree(const ScenarioDocument& document, const Scenario& scenario) {
  auto tree = tree_of(document.root);
  for (const auto* key : {"name", "description", "seed", "columns"}) tree.erase(key);
  for (const auto& [name, values] : scenario.attributes) tree["attributes"][name] = values;
  if (!scenario.users.empty()) tree["users"] = Json::object();
  for (const auto& [name, policy] : scenario.users) {
    append(tree["users"], name, values_of(scenario.attributes, policy));
  }
  if (scenario.population) {
    tree["population"] = transformed(scenario.population->entries(), [&](Population::Entry entry) {
      return Json{{"policy", values_of(scenario.attributes, entry.policy)},
                  {"count", std::to_string(entry.people)}};
    });
  }
  const auto is_the_scheme = [&](const NamedFile& file) {
    return tree.value("scheme", Json()) == file.name;
  };
  if (std::ranges::any_of(scenario.inputs, is_the_scheme)) {
    tree["scheme"] = scheme_file_json(scenario.scheme.description());
    tree["scheme"].erase("description");
  }
  if (scenario.files.empty()) {
    tree["message_size"] =
        std::to_string(scenario.message_bytes - (scenario.is_signed() ? signature_bytes : 0));
  } else {
    auto& listed = tree["files"];
    if (!listed.is_array()) listed = Json::array({listed});
    for (std::size_t at = 0; at < scenario.files.size(); ++at) {
      listed[at]["size"] = std::to_string(scenario.files[at].bytes);
    }
  }
  auto& steps = tree["steps"];
  if (!steps.is_array()) steps = Json::array({steps});
  for (std::size_t at = 0; at < steps.size(); ++at) {
    const auto& step = scenario.steps[at];
    if (step.is_crowd()) steps[at]["crowd"] = std::to_string(step.user_count());
    if (steps[at].contains("repeat")) {
      steps[at]["repeat"] = std::to_string(step.repeats());
    }
  }
  return tree;
}

}  // namespace dapac
