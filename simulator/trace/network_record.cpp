#include "simulator/trace/network_record.hpp"

#include "base/json.hpp"

namespace dapac {
namespace {

Json link_json(const LinkSettings& link) {
  const auto chance_text = [](Billionths probability) {
    return Fraction(raw(probability), raw(Billionths::certain)).text();
  };
  Json json = {{"latency_us", link.latency.count()},
               {"jitter_us", link.jitter.count()},
               {"loss", chance_text(link.loss)},
               {"duplicate", chance_text(link.duplicate)}};
  if (link.bandwidth) json["bytes_per_second"] = *link.bandwidth;
  if (link.uplink) json["uplink_bytes_per_second"] = *link.uplink;
  return json;
}

Json machine_json(const ComputeSettings& machine) {
  const auto& [speed, per_term, per_query, cores, is_constant_time] = machine;
  Json json = {{"bytes_per_second", speed ? Json(*speed) : Json()},
               {"per_term_ns", per_term.count()},
               {"per_query_ns", per_query.count()},
               {"cores", cores}};
  if (is_constant_time) json["constant_time"] = true;
  return json;
}

}  // namespace

Json speeds_json(const Attributes& attributes, const NetworkSettings& network) {
  const auto first = link_json(network.links.front());
  auto json = first;
  for (std::size_t at = 1; at < network.links.size(); ++at) {
    if (link_json(network.links[at]) != first) {
      json["servers"][attributes[at].name] = link_json(network.links[at]);
    }
  }
  if (network.downlink) json["downlink_bytes_per_second"] = *network.downlink;
  if (network.user_uplink) json["user_uplink_bytes_per_second"] = *network.user_uplink;
  if (network.pads_queries) json["pad_queries"] = true;
  for (std::size_t at = 0; at < network.compute.size(); ++at) {
    const auto& machines = network.compute[at];
    auto& entry = json["compute"][attributes[at].name] = machine_json(machines.front());
    if (machines.size() > 1) entry["replicas"] = transformed(machines, machine_json);
  }
  return json;
}

Json replicas_json(const System& system) {
  Json json;
  for (const auto server : system.replicas.servers()) {
    json[system.attributes[raw(server)].name] = system.replicas.count(server);
  }
  return json;
}

Json route_json(const Route& route) {
  return std::vector(route.numbers().begin(), route.numbers().end());
}

}  // namespace dapac
