#include "simulator/trace/service.hpp"
#include <cmath>
#include "simulator/trace/saved_value.hpp"

namespace dapac {

namespace {

std::optional<SavedValue> value_of(const SavedValue& event, std::string_view key) {
  const auto value = event.find(key);
  return value && !value->is_null() ? value : std::nullopt;
}

Bottleneck bottleneck_in(const TraceSetup& setup, const SavedValue& json) {
  Bottleneck found{json["resource"].keyword<Resource>(),
                   {},
                   proportion_near(json["busy"].real()),
                   json["mean_wait_us"].time()};
  if (found.is_at_a_server()) {
    found.server = setup.server(json["server"].view());
    found.replica = setup.replica(found.server, json);
  }
  return found;
}

}  // namespace

Service::Service(const SavedValue& step_event)
    : step(step_event["step"].count()),
      is_scheduled(step_event.has("arrivals") || step_event.has("arrivals_per_second") ||
                   step_event.has("repeat")) {
  if (const auto given = step_event.find("warmup_us")) warmup = given->time();
}

bool Service::add_result(const TraceSetup& setup, const SavedValue& event) {
  const auto times = value_of(event, "response_us");
  if (!times || (*times)["mean"].is_null()) return false;
  mean = (*times)["mean"].time();
  p99 = (*times)["p99"].time();
  longest = (*times)["max"].time();
  for (const auto count : event["outcomes"].entries()) {
    retrievals += count.count();
    if (count.key() != "retrieved") failures += count.count();
  }
  retries = event["retries"].count();
  if (const auto rate = value_of(event, "offered")) offered = rate->real();
  if (const auto found = value_of(event, "bottleneck")) bottleneck = bottleneck_in(setup, *found);
  if (const auto count = value_of(event, "failovers")) failovers = count->count();
  loads.clear();
  for (const auto of_server : event["load"].entries()) {
    const auto server = setup.server(of_server.key());
    const auto replicas = of_server.items_at("replicas");
    for (const auto replica : setup.replicas.of(server)) {
      const auto load = raw(replica) < replicas.size() ? replicas[raw(replica)] : of_server;
      loads.push_back({server, replica, load["busy"].real(), load["work_bytes"].count(),
                       load["longest_queue"].count()});
    }
  }
  return true;
}

Service::MachineLoad Service::limiting_load() const {
  const bool lacks_cores = bottleneck && bottleneck->resource == Resource::cores;
  MachineLoad found;
  for (const auto& load : loads) {
    if (lacks_cores ? load.server == bottleneck->server && load.replica == bottleneck->replica
                    : load.busy > found.busy) {
      found = load;
    }
  }
  return found;
}

}  // namespace dapac
