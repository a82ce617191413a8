#include "simulator/runner/results.hpp"

#include "base/json.hpp"

namespace dapac {
namespace {

constexpr int result_format = 1;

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
  Json json = {{"outcome", keyword(step.outcome())},
               {"outcomes", counts_json(step.outcomes)},
               {"rejections", rejections},
               {"silent", silent_servers(servers, step)}};
  for (std::size_t number = 0; number < step_figures.size(); ++number) {
    const auto& figure = step_figures[number];
    if (!figure.is_published()) continue;
    const auto dot = figure.key.find('.');
    auto& outer = json[figure.key.substr(0, dot)];
    auto& entry = dot == std::string_view::npos ? outer : outer[figure.key.substr(dot + 1)];
    if (step.missing[number]) continue;
    const auto value = figure.of(step);
    entry = figure.is_fraction() ? Json(value.text()) : Json(value.numerator());
    if (figure.kind == FigureKind::per_second) entry = value.decimal();
  }
  json["files"] = step.files;
  auto& load = json["load"];
  for (std::size_t server = 0; server < step.load.size(); ++server) {
    const auto& [busy, work_bytes, longest_queue] = step.load[server];
    load[servers[server]] = {
        {"busy", busy.decimal()}, {"work_bytes", work_bytes}, {"longest_queue", longest_queue}};
  }
  return json;
}

Json json_of(const Attributes& attributes, std::span<const ChunkId> chunks) {
  return transformed(chunks, [&](ChunkId chunk) {
    return Json{{"policy", values_of(attributes, chunk.message)}, {"chunk", raw(chunk.index)}};
  });
}

Json json_of(const Score& score) {
  return {{"guesses", score.guesses},
          {"correct", score.correct},
          {"chance", score.chance.text()},
          {"interval", score.interval()},
          {"verdict", keyword(score.verdict())}};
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
  return {{"format", result_format},
          {"name", scenario.name},
          {"path", scenario.path.empty() ? Json() : Json(scenario.path)},
          {"seed", raw(run.seed)},
          {"scheme", scenario.scheme},
          {"transport", keyword(run.transport)},
          {"passed", run.passed()},
          {"failures", run.failures},
          {"causes", causes},
          {"warnings", run.warnings},
          {"message_bytes", scenario.message_bytes},
          {"common_randomness_bytes", run.common_randomness_bytes},
          {"fingerprint", run.fingerprint},
          {"steps", steps},
          {"observers", observers}};
}

}  // namespace dapac
