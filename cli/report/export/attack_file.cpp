#include "base/json.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/text/attack_story.hpp"
#include "simulator/trace/network_record.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {
namespace {

void add_queries(const Attributes& attributes, const WrittenQueries& written, Json& step) {
  if (written.sequence) step["sequence"] = raw(*written.sequence);
  if (written.claims.fixed != ServerSet{}) step["claims"] = type_json(attributes, written.claims);
  if (written.without != ServerSet{}) step["without"] = names_of(attributes, written.without);
  if (written.route && written.route->empty()) step["route"] = "none";
  for (const auto server : each<ServerId>(written.route ? attributes.size() : 0)) {
    const auto replica = written.route->at(server);
    if (replica != Replica{}) step["route"][attributes[raw(server)].name] = number_of(replica);
  }
  for (const auto& [server, replica] : written.sent_to) {
    step["send_to"][attributes[raw(server)].name] = number_of(replica);
  }
  for (const auto& [server, query] : written.by_server) {
    if (const auto* bytes = std::get_if<Bytes>(&query)) {
      step["queries"][attributes[raw(server)].name]["bytes"] = hex(*bytes);
      continue;
    }
    auto& rows = step["queries"][attributes[raw(server)].name] = Json::array();
    for (const auto& row : std::get<Rows>(query)) {
      rows.push_back(row_json(attributes, row));
      if (row.coefficients.empty()) rows.back().erase("coefficients");
    }
  }
}

Json step_json(const Scenario& scenario, const Step& step) {
  const auto& attributes = scenario.attributes;
  const auto& user = scenario.users[raw(step.users().front())].name;
  Json json;
  if (const auto* change = std::get_if<Change>(&step.action)) {
    json = {{"change", user}, {"to", type_json(attributes, {change->reissued, change->to})}};
  } else if (const auto* revoke = std::get_if<Revoke>(&step.action)) {
    json = {{"revoke", user}, {"server", names_of(attributes, revoke->withdrawn)}};
  } else {
    const auto& retrieve = std::get<Retrieve>(step.action);
    json["retrieve"] = user;
    if (retrieve.accomplice) json["with"] = scenario.users[raw(*retrieve.accomplice)].name;
    add_queries(attributes, *std::get<SendsWritten>(retrieve.conduct), json);
  }
  for (const auto& [key, value] : step.expectations) json["expect"][key] = Json::parse(value);
  for (const auto& comparison : step.comparisons) {
    json["expect"][comparison.key] = comparison.limit.text();
  }
  return json;
}

}  // namespace

Json values_json(const Attribute& attribute) {
  const auto size = attribute.values.size();
  return attribute.values == numbered_attributes({&size, 1}).front().values
             ? Json(size)
             : Json(attribute.values);
}

std::string attack_scenario(const ProvenAttack& attack) {
  auto scenario = attack.replay;
  scenario.description = attack_headline(attack) + ".";
  return scenario_text(scenario);
}

std::string scenario_text(const Scenario& scenario) {
  const auto& scheme = scenario.scheme.description();
  Json file = {{"name", scenario.name}, {"description", scenario.description}};
  for (const auto& attribute : scenario.attributes) {
    file["attributes"][attribute.name] = values_json(attribute);
  }
  const SchemeChoice choice(scheme);
  file["scheme"] = choice.file() ? scheme_file_json(scheme) : Json(choice.name());
  if (choice.takes_collusion()) file["collusion"] = scenario.scheme.collusion();
  if (scenario.replicas.need_routes()) file["replicas"] = replicas_json(scenario);
  for (const auto flaw : scenario.flaws) file["flaws"].push_back(keyword(flaw));
  file["message_size"] = scenario.message_bytes;
  for (const auto& [name, policy] : scenario.users) {
    file["users"][name] = values_of(scenario.attributes, policy);
  }
  for (const auto& [server, kind, at, length, replica] : scenario.network.outages) {
    file["network"]["outages"].push_back({{"server", scenario.attributes[raw(server)].name},
                                          {"kind", keyword(kind)},
                                          {"at", std::to_string(at.count()) + "us"},
                                          {"for", std::to_string(length.count()) + "us"}});
  }
  for (const auto& step : scenario.steps) file["steps"].push_back(step_json(scenario, step));
  return yaml_text(file);
}

}  // namespace dapac
