#include "base/json.hpp"
#include "cli/report/export/records.hpp"
#include "cli/report/text/attack_story.hpp"
#include "cli/report/text/proof_text.hpp"
#include "protocol/decoding.hpp"
#include "simulator/audit/rate_formula.hpp"
#include "simulator/trace/scheme_record.hpp"

namespace dapac {
namespace {

Json attack_json(const ProvenAttack& attack) {
  const auto& attributes = attack.replay.attributes;
  return {{"user", values_of(attributes, attack.history.users[0])},
          {"steps", attack_steps(attack)},
          {"gain", json_of(attributes, attack.gain)},
          {"first_bytes", attack.first_bytes}};
}

Json search_json(const SchemeAudit& found) {
  return {{"histories", found.search.histories},
          {"answered_rows", found.search.answered_rows},
          {"refusals", counts_json(found.search.refusals)},
          {"sizes", found.searched_sizes},
          {"leaked", found.search.leaking.has_value()},
          {"full_size_histories", found.full_size_histories},
          {"scripted_histories", found.scripted_histories}};
}

Json conformance_json(const Conformance& found) {
  Json difference;
  if (found.difference) {
    difference = json_of(found.difference->fault);
    difference["comes_again"] = found.difference->comes_again;
    difference["scenario"] = scenario_text(found.difference->replay);
  }
  return {{"passed", !found.difference},
          {"programs", found.parts},
          {"histories", found.histories},
          {"full_size_histories", found.full_size_histories},
          {"replies", found.replies},
          {"crashes", found.crashes},
          {"with_replicas", found.had_replicas},
          {"difference", difference}};
}

Json proof_json(const SchemeAudit& found) {
  if (found.verdict.secrecy != SecrecyVerdict::proved) return {};
  return transformed(found.proof.cases, [](const ProofCase& one) {
    std::set<std::size_t> groups;
    for (const auto& line : one.remaining) groups.insert(line.group + 1);
    return Json{{"differs_in", server_numbers(one.differs_in)},
                {"groups", groups},
                {"reason", reason_text(one)}};
  });
}

Json exposure_json(const Attributes& attributes, std::uint64_t people, const Exposure& exposure) {
  const auto json_of = [&](Guessable guessable) {
    return Json{{"best_guess", Fraction(guessable.right, people).text()},
                {"certain", guessable.certain}};
  };
  auto json = json_of(exposure.whole);
  json["alone"] = exposure.alone;
  json["attributes"] = Json::object();
  for (const auto& [attribute, guessable] : exposure.attributes) {
    json["attributes"][attributes[raw(attribute)].name] = json_of(guessable);
  }
  return json;
}

Json exposure_json(const Attributes& attributes, const SchemeAudit& found) {
  if (!found.population) return {};
  const auto people = found.population->people();
  return transformed(found.exposure, [&](const SetExposure& one) {
    return Json{{"servers", server_numbers(one.servers)},
                {"verified", exposure_json(attributes, people, one.verified)},
                {"ever", one.ever ? exposure_json(attributes, people, *one.ever) : Json()}};
  });
}

}  // namespace

Json server_numbers(ServerSet servers) {
  return transformed(members(servers), [](ServerId server) { return raw(server) + 1; });
}

std::string audit_json(const System& system, const SchemeAudit& found) {
  auto privacy = Json::array();
  for (const auto& one : found.privacy) {
    privacy.push_back({{"servers", server_numbers(set_of(one.servers))},
                       {"bits", rounded(one.bits)},
                       {"hidden_bits", rounded(one.hidden_bits)},
                       {"best_guess", rounded(one.best_guess)},
                       {"method", keyword(one.method)}});
  }
  auto decoder = Json::array();
  auto decoding = Json::array();
  for (std::size_t chunk = 0; chunk < system.scheme.description().chunks; ++chunk) {
    std::set<std::size_t> groups;
    decoding.push_back(transformed(decoding_of(system.scheme, chunk), [&](DecodingTerm term) {
      groups.insert(term.group + 1);
      return Json{
          {"group", term.group + 1}, {"share", term.share + 1}, {"factor", raw(term.factor)}};
    }));
    decoder.push_back(groups);
  }
  const auto& timing = found.verdict.timing;
  return dump(
      {{"scheme", system.scheme.name()},
       {"rate", found.rate.text()},
       {"privacy", privacy},
       {"smallest_coalition", found.smallest_coalition
                                  ? server_numbers(set_of(found.smallest_coalition->servers))
                                  : Json()},
       {"leaking_sets",
        found.leaking_sets ? Json(transformed(*found.leaking_sets, server_numbers)) : Json()},
       {"people", found.population ? Json(found.population->people()) : Json()},
       {"exposure", exposure_json(system.attributes, found)},
       {"secrecy",
        {{"one_retrieval", found.theft.one_retrieval.text()},
         {"any_number", found.theft.any_number.text()},
         {"one_retrieval_exact", found.one_retrieval_is_exact},
         {"honest_leak", found.honest_leak.text()},
         {"cheater_leak", found.cheater_leak.text()},
         {"guards_nothing", server_numbers(found.guards_nothing)}}},
       {"attack", found.attack ? attack_json(*found.attack) : Json()},
       {"flaws_left_out", found.flaws_left_out},
       {"liars_left_out", server_numbers(found.liars_left_out)},
       {"checked_rows", found.checked_rows},
       {"failures", found.faults},
       {"verdict",
        {{"secrecy", keyword(found.verdict.secrecy)},
         {"privacy", keyword(found.verdict.privacy)},
         {"assumptions", found.verdict.assumptions},
         {"conditions", found.verdict.conditions},
         {"timing", timing.verdict ? Json(keyword(*timing.verdict)) : Json()},
         {"timing_reasons", timing.reasons}}},
       {"rate_formula", rate_formula(system.scheme)},
       {"decoder", decoder},
       {"decoding", decoding},
       {"spare_servers", server_numbers(system.scheme.spare_servers())},
       {"key_bytes", found.key_bytes},
       {"search", search_json(found)},
       {"public", server_numbers(system.scheme.known_to({}))},
       {"reads_all", server_numbers(system.scheme.readers_of_all())},
       {"collusion", found.collusion > 0 ? Json(found.collusion) : Json()},
       {"withstands", (found.smallest_coalition ? found.smallest_coalition->servers.size()
                                                : system.attributes.size()) -
                          1},
       {"independence",
        {{"compared", found.independence.compared}, {"total", found.independence.total}}},
       {"proof", proof_json(found)},
       {"proof_is_cut", found.proof.is_cut()},
       {"conformance", found.conformance ? conformance_json(*found.conformance) : Json()}});
}

std::string scheme_file_text(const Description& scheme) {
  return yaml_text(scheme_file_json(scheme));
}

}  // namespace dapac
