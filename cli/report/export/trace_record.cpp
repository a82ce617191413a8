#include "base/json.hpp"
#include "cli/report/export/records.hpp"

namespace dapac {

std::string run_json(const ScenarioOutline& scenario, const RunResult& run) {
  return dump(json_of(scenario, run));
}

std::string trace_json(const TraceSummary& summary) {
  const auto& setup = summary.setup;
  auto servers = Json::object();
  for (const auto server : setup.replicas.servers()) {
    auto& sums = servers[setup.attributes[raw(server)].name];
    const auto replicas = transformed(setup.replicas.of(server), [&](Replica replica) {
      const auto& traffic = summary.servers(server, replica);
      return Json{{"queries", traffic.queries},
                  {"answers", traffic.answers},
                  {"refusals", traffic.refusals},
                  {"lies", traffic.lies},
                  {"received_bytes", traffic.received_bytes},
                  {"sent_bytes", traffic.sent_bytes}};
    });
    sums = Json::object();
    for (const auto& replica : replicas) {
      for (const auto& [key, count] : replica.items()) {
        sums[key] = sums.value(key, std::uint64_t{0}) + count.get<std::uint64_t>();
      }
    }
    if (replicas.size() > 1) sums["replicas"] = replicas;
  }
  auto latency = Json::object();
  for (const auto& one : percentiles) {
    latency[one.name] =
        summary.latency.empty() ? Json() : Json(summary.latency.percentile(one.percent()).count());
  }
  auto observers = Json::object();
  for (std::size_t at = 0; at < summary.observers.size(); ++at) {
    observers[setup.observers[at].name] = json_of(summary.observers[at].result());
  }
  return dump({{"format", trace_format},
               {"name", setup.name},
               {"seed", raw(setup.seed)},
               {"scheme", setup.scheme},
               {"level", keyword(setup.level)},
               {"complete", summary.passed.has_value()},
               {"passed", summary.passed ? Json(*summary.passed) : Json()},
               {"failures", summary.failures},
               {"warnings", summary.warnings},
               {"fingerprint", summary.passed ? Json(summary.fingerprint) : Json()},
               {"events", summary.events},
               {"duration_us", summary.duration.count()},
               {"outcomes", counts_json(summary.outcomes)},
               {"refusals", counts_json(summary.refusals)},
               {"drops", counts_json(summary.drops)},
               {"retries", summary.retries},
               {"failovers", summary.failovers},
               {"servers", servers},
               {"latency_us", latency},
               {"leaked_bytes", summary.secrecy.leaked_bytes},
               {"observers", observers}});
}

}  // namespace dapac
