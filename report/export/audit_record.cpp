#include "audit/rate_formula.hpp"
#include "base/json.hpp"
#include "report/export/records.hpp"
#include "report/export/yaml_text.hpp"
#include "report/text/attack_story.hpp"

namespace dapac {
namespace {

Json server_numbers(ServerSet servers) {
  auto numbers = Json::array();
  for (const auto server : members(servers)) numbers.push_back(raw(server) + 1);
  return numbers;
}

Json attack_json(const ProvenAttack& attack) {
  const auto& attributes = attack.replay.attributes;
  auto gain = Json::array();
  for (const auto [message, index] : attack.plan.leaking.gain) {
    gain.push_back({{"policy", values_of(attributes, message)}, {"chunk", raw(index)}});
  }
  return {{"user", values_of(attributes, attack.plan.user)},
          {"steps", attack_steps(attack)},
          {"gain", gain},
          {"first_bytes", attack.first_bytes}};
}

Json step_json(const Scenario& scenario, const Step& step) {
  Json json = {{"retrieve", scenario.users[0].name},
               {"target", values_of(scenario.attributes, step.target.value())}};
  if (step.written->sequence) json["sequence"] = raw(*step.written->sequence);
  for (const auto& [server, query] : step.written->by_server) {
    for (const auto& row : std::get<Rows>(query)) {
      json["queries"][scenario.attributes[raw(server)].name].push_back(
          row_json(scenario.attributes, row));
    }
  }
  for (const auto& [key, value] : step.expectations) json["expect"][key] = Json::parse(value);
  for (const auto& bound : step.bounds) json["expect"][bound.key] = bound.limit.text();
  return json;
}

/// Values that only count from 1 are given by their number.
Json values_json(const Attribute& attribute) {
  const auto size = attribute.values.size();
  return attribute.values == numbered_attributes({&size, 1}).front().values
             ? Json(size)
             : Json(attribute.values);
}

}  // namespace

std::string audit_json(const Scenario& system, const SchemeAudit& found) {
  auto privacy = Json::array();
  for (const auto& one : found.privacy) {
    privacy.push_back({{"servers", server_numbers(set_of(one.servers))},
                       {"bits", rounded(one.bits)},
                       {"hidden_bits", rounded(one.hidden_bits)},
                       {"best_guess", rounded(one.best_guess)},
                       {"method", keyword(one.method)}});
  }
  auto decoder = system.scheme.decoder();
  for (auto& groups : decoder) {
    for (auto& group : groups) ++group;
  }
  return dump(
      {{"scheme", system.scheme.name()},
       {"rate", found.rate.text()},
       {"privacy", privacy},
       {"smallest_coalition",
        found.smallest_coalition ? server_numbers(set_of(*found.smallest_coalition)) : Json()},
       {"secrecy",
        {{"one_retrieval", found.theft.one_retrieval.text()},
         {"any_number", found.theft.any_number.text()},
         {"one_retrieval_exact", found.one_retrieval_is_exact},
         {"honest_leak", found.honest_leak.text()},
         {"cheater_leak", found.cheater_leak.text()},
         {"guards_nothing", server_numbers(found.guards_nothing)}}},
       {"attack", found.attack ? attack_json(*found.attack) : Json()},
       {"flaws_left_out", found.flaws_left_out},
       {"liars_left_out", server_numbers(system.lying_servers())},
       {"checked_rows", found.checked_rows},
       {"failures", found.faults},
       {"verdict",
        {{"secrecy", keyword(found.verdict.secrecy)},
         {"privacy", keyword(found.verdict.privacy)},
         {"assumptions", found.verdict.assumptions}}},
       {"rate_formula", rate_formula(system.scheme)},
       {"decoder", decoder}});
}

std::string attack_scenario(const ProvenAttack& attack) {
  const auto& scenario = attack.replay;
  const auto& scheme = scenario.scheme.description();
  Json file = {{"name", scenario.name}, {"description", attack_headline(attack) + "."}};
  for (const auto& attribute : scenario.attributes) {
    file["attributes"][attribute.name] = values_json(attribute);
  }
  const SchemeChoice choice(scheme);
  file["scheme"] = choice.file() ? scheme_file_json(scheme) : Json(choice.name());
  if (choice.takes_collusion()) file["collusion"] = scenario.scheme.collusion();
  for (const auto flaw : scenario.flaws) file["flaws"].push_back(keyword(flaw));
  file["message_size"] = scenario.message_bytes;
  file["users"][scenario.users[0].name] = values_of(scenario.attributes, attack.plan.user);
  for (const auto& step : scenario.steps) file["steps"].push_back(step_json(scenario, step));
  return yaml_text(file);
}

std::string scheme_file_text(const Description& scheme) {
  return yaml_text(scheme_file_json(scheme));
}

}  // namespace dapac
