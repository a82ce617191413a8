#include "cli/input/scenario/section_readers.hpp"

namespace dapac {
namespace {

constexpr std::size_t max_retries = 1000;

Outage read_outage(const Node& node, const AttributeNames& names, const System& system) {
  const Fields fields(node, {"server", "replica", "kind", "at", "for"});
  const auto server = names.server(fields.get("server"));
  return {server, read_keyword<OutageKind>(fields.get("kind"), "kind of outage"),
          read_with(fields.get("at"), parse_long_duration),
          read_positive_duration(fields.get("for"), parse_long_duration,
                                 "an outage of no length would have no effect"),
          find_replica(fields, server, system)};
}

void read_link(const Fields& fields, const std::string& path, LinkSettings& link,
               Scenario& scenario) {
  const auto simulated = [&](std::string_view key, auto& setting, auto parse) {
    const auto* value = fields.find(key);
    if (value == nullptr) return;
    setting = read_with(*value, parse);
    scenario.simulated_only.push_back(path + "." + std::string(key));
  };
  simulated("latency", link.latency, parse_duration);
  simulated("jitter", link.jitter, parse_duration);
  simulated("bandwidth", link.bandwidth, parse_speed);
  simulated("uplink", link.uplink, parse_speed);
  simulated("loss", link.loss, parse_probability);
  simulated("duplicate", link.duplicate, parse_probability);
}

}  // namespace

void read_network(const Node& node, const AttributeNames& names, Scenario& scenario) {
  const std::vector<std::string_view> link_keys{"latency", "jitter", "bandwidth",
                                                "uplink",  "loss",   "duplicate"};
  auto keys = link_keys;
  keys.insert(keys.end(), {"servers", "outages", "timeout", "retries", "downlink", "user_uplink"});
  const Fields fields(node, keys);
  auto& network = scenario.network;
  LinkSettings usual;
  read_link(fields, "network", usual, scenario);
  std::ranges::fill(network.links, usual);
  if (const auto* servers = fields.find("servers")) {
    for (const auto& [name, own] : read_entries(*servers, "field: {latency: 200ms}")) {
      auto& link = network.links[raw(names.server(name))];
      read_link(Fields(own, link_keys), "network.servers." + name.text, link, scenario);
    }
  }
  if (const auto* outages = fields.find("outages")) {
    network.outages = transformed(
        read_list(*outages), [&](const Node& one) { return read_outage(one, names, scenario); });
    if (!network.outages.empty()) scenario.simulated_only.emplace_back("network.outages");
  }
  for (const auto& [key, line] :
       {std::pair("downlink", &network.downlink), {"user_uplink", &network.user_uplink}}) {
    if (!fields.has(key)) continue;
    *line = read_with(fields.get(key), parse_speed);
    scenario.simulated_only.push_back(std::string("network.") + key);
  }
  if (const auto* timeout = fields.find("timeout")) {
    network.timeout =
        read_positive_duration(*timeout, parse_duration, "a timeout must be longer than zero");
  }
  if (const auto* retries = fields.find("retries")) {
    network.retries = read_count(*retries, {0, max_retries});
  }
}

}  // namespace dapac
