#include "input/scenario/section_readers.hpp"

namespace dapac {
namespace {

constexpr std::size_t max_retries = 1000;

Micros read_positive_duration(const Node& node, std::string_view if_zero) {
  const auto duration = read_with(node, parse_duration);
  if (duration == Micros{}) node.fail(if_zero);
  return duration;
}

Outage read_outage(const Node& node, const AttributeNames& names) {
  const Fields fields(node, {"server", "kind", "at", "for"});
  return {names.server(fields.get("server")),
          read_keyword<OutageKind>(fields.get("kind"), "kind of outage"),
          read_with(fields.get("at"), parse_duration),
          read_positive_duration(fields.get("for"), "an outage of no length would have no effect")};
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
  simulated("bandwidth", link.bandwidth, parse_bytes_per_second);
  simulated("uplink", link.uplink, parse_bytes_per_second);
  simulated("loss", link.loss, parse_probability);
  simulated("duplicate", link.duplicate, parse_probability);
}

}  // namespace

void read_network(const Node& node, const AttributeNames& names, Scenario& scenario) {
  const Fields fields(node, {"latency", "jitter", "bandwidth", "uplink", "loss", "duplicate",
                             "servers", "outages", "timeout", "retries"});
  auto& network = scenario.network;
  LinkSettings usual;
  read_link(fields, "network", usual, scenario);
  std::ranges::fill(network.links, usual);
  if (const auto* servers = fields.find("servers")) {
    read_map(*servers, "field: {latency: 200ms}");
    for (std::size_t at = 0; at < servers->keys.size(); ++at) {
      auto& link = network.links[raw(names.server(servers->keys[at]))];
      read_link(Fields(servers->items[at],
                       {"latency", "jitter", "bandwidth", "uplink", "loss", "duplicate"}),
                "network.servers." + servers->keys[at].text, link, scenario);
    }
  }
  if (const auto* outages = fields.find("outages")) {
    for (const auto& outage : read_list(*outages)) {
      network.outages.push_back(read_outage(outage, names));
    }
    if (!network.outages.empty()) scenario.simulated_only.emplace_back("network.outages");
  }
  if (const auto* timeout = fields.find("timeout")) {
    network.timeout = read_positive_duration(*timeout, "a timeout must be longer than zero");
  }
  if (const auto* retries = fields.find("retries")) {
    network.retries = read_count(*retries, {0, max_retries});
  }
}

}  // namespace dapac
