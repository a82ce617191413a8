#include "simulator/runner/results.hpp"

#include "base/json.hpp"

namespace dapac {
namespace {

constexpr int result_format = 1;

/// An ordered object copies all its members whenever it grows, which a million runs would notice.
Json object_with_room(std::size_t members) {
  auto json = Json::object();
  json.get_ref<Json::object_t&>().reserve(members);
  return json;
}

/// Adds a key that the object does not have yet, without the search that `operator[]` would make.
/// A key such as `response_us.mean` goes into an inner object.
Json& append(Json& object, std::string_view key) {
  constexpr std::size_t inner_members = 8;
  auto* parent = &object;
  if (const auto dot = key.find('.'); dot != std::string_view::npos) {
    parent = &object[key.substr(0, dot)];
    if (parent->is_null()) *parent = object_with_room(inner_members);
    key.remove_prefix(dot + 1);
  }
  return parent->get_ref<Json::object_t&>().emplace_back(key, Json()).second;
}

Json load_json(const Load& load) {
  auto json = object_with_room(3);
  json["busy"] = load.busy.decimal();
  json["work_bytes"] = load.work_bytes;
  json["longest_queue"] = load.longest_queue;
  return json;
}

}  // namespace

std::vector<std::string> silent_servers(std::span<const std::string> servers,
                                        const StepResult& step) {
  std::vector<std::string> names;
  for (std::size_t server = 0; server < step.servers.size(); ++server) {
    if (step.servers[server].silences > 0) names.push_back(servers[server]);
  }
  return names;
}

Json json_of(std::span<const std::string> servers, const StepResult& step) {
  auto rejections = Json::object();
  for (std::size_t server = 0; server < step.servers.size(); ++server) {
    const auto& name = servers[server];
    if (const auto refusal = step.servers[server].refusal) rejections[name] = keyword(*refusal);
  }
  auto json = object_with_room(2 * step_figures.size());
  json["outcome"] = keyword(step.outcome());
  json["outcomes"] = counts_json(step.outcomes);
  json["rejections"] = std::move(rejections);
  json["silent"] = silent_servers(servers, step);
  for (std::size_t number = 0; number < step_figures.size(); ++number) {
    const auto& figure = step_figures[number];
    if (!figure.is_published()) continue;
    auto& entry = append(json, figure.key);
    if (step.missing[number]) continue;
    const auto value = figure.of(step);
    entry = figure.is_fraction() ? Json(value.text()) : Json(value.numerator());
    if (figure.kind == FigureKind::per_second) entry = value.decimal();
  }
  json["files"] = step.files;
  auto& load = json["load"] = step.load.empty() ? Json() : object_with_room(servers.size());
  for (std::size_t server = 0; server < step.load.size(); ++server) {
    auto& entry = load[servers[server]] = load_json(step.load[server]);
    for (const auto& replica : step.load[server].replicas) {
      entry["replicas"].push_back(load_json(replica));
      entry["replicas"].back().update(
          {{"queries", replica.queries}, {"failovers", replica.failovers}});
    }
  }
  auto& bottleneck = json["bottleneck"];
  if (const auto found = step.bottleneck()) {
    bottleneck = {{"resource", keyword(found->resource)},
                  {"server", found->is_at_a_server() ? Json(servers[raw(found->server)]) : Json()},
                  {"busy", found->busy.decimal()},
                  {"mean_wait_us", found->mean_wait.count()}};
    if (found->is_at_a_server() && !step.load.empty() &&
        !step.load[raw(found->server)].replicas.empty()) {
      bottleneck["replica"] = number_of(found->replica);
    }
  }
  return json;
}

Json json_of(const Attributes& attributes, std::span<const ChunkId> chunks) {
  return transformed(chunks, [&](ChunkId chunk) {
    return Json{{"policy", values_of(attributes, chunk.message)}, {"chunk", raw(chunk.index)}};
  });
}

Json json_of(const ObserverResult& result) {
  Json users;
  if (result.users) {
    users = {{"scored", result.users->scored},
             {"correct", result.users->whole.correct},
             {"baseline", result.users->whole.baseline},
             {"attributes", Json::object()}};
    for (const auto& [name, hits] : result.users->attributes) {
      users["attributes"][name] = {{"correct", hits.correct}, {"baseline", hits.baseline}};
    }
  }
  return {{"guesses", result.guesses},
          {"correct", result.correct},
          {"chance", result.chance.text()},
          {"interval", result.interval()},
          {"verdict", keyword(result.verdict)},
          {"users", users},
          {"leaks_through", transformed(result.leaks_through, keyword<LeakChannel>)},
          {"shuffled", keyword(result.shuffled)},
          {"surest", result.surest}};
}

Json json_of(const ProgramFault& fault) {
  Json json = {{"program", fault.part}, {"summary", fault.headline()}};
  for (const auto& [label, lines] : fault.details) json[label] = joined(lines, "\n");
  return json;
}

Json json_of(const ScenarioOutline& scenario, const RunResult& run) {
  auto steps = Json::array();
  for (const auto& step : run.steps) steps.push_back(json_of(scenario.servers, step));
  auto observers = Json::object();
  for (std::size_t at = 0; at < run.observers.size(); ++at) {
    observers[scenario.observers[at]] = json_of(run.observers[at]);
  }
  auto causes = Json::array();
  for (const auto& [cause, step, users] : run.causes) {
    causes.push_back({{"cause", keyword(cause)}});
    if (step) causes.back()["step"] = *step + 1;
    causes.back()["users"] = users;
  }
  auto json = object_with_room(16);
  json["format"] = result_format;
  json["name"] = scenario.name;
  json["path"] = scenario.path.empty() ? Json() : Json(scenario.path);
  json["seed"] = raw(run.seed);
  json["scheme"] = scenario.scheme;
  json["transport"] = keyword(run.transport);
  json["passed"] = run.passed();
  json["failures"] = run.failures;
  json["causes"] = std::move(causes);
  json["warnings"] = run.warnings;
  json["message_bytes"] = scenario.message_bytes;
  json["common_randomness_bytes"] = run.common_randomness_bytes;
  json["fingerprint"] = run.fingerprint;
  json["steps"] = std::move(steps);
  json["observers"] = std::move(observers);
  for (const auto& [role, part, deeds, kills] : run.programs) {
    json["programs"].push_back({{"program", part}, {"count", deeds}, {"kills", kills}});
  }
  if (run.program_fault) json["difference"] = json_of(*run.program_fault);
  return json;
}

}  // namespace dapac
