#include "input/scenario/section_readers.hpp"

namespace dapac {
namespace {

constexpr std::size_t max_retries = 1000;

Micros read_positive_duration(const Node& node, std::string_view if_zero) {
  const auto duration = read_with(node, parse_duration);
  if (duration == Micros{}) node.place.fail(if_zero);
  return duration;
}

Outage read_outage(const Node& node, const Vocabulary& names) {
  const Fields fields(node, {"server", "kind", "at", "for"});
  return {names.server(fields.get("server")),
          read_keyword<OutageKind>(fields.get("kind"), "kind of outage"),
          read_with(fields.get("at"), parse_duration),
          read_positive_duration(fields.get("for"), "an outage of no length would have no effect")};
}

}  // namespace

void read_network(const Node& node, const Vocabulary& names, Scenario& scenario) {
  const Fields fields(node, {"latency", "jitter", "bandwidth", "loss", "duplicate", "outages",
                             "timeout", "retries"});
  auto& network = scenario.network;
  const auto simulated = [&](std::string_view key, auto& setting, auto parse) {
    const auto* value = fields.find(key);
    if (value == nullptr) return;
    setting = read_with(*value, parse);
    scenario.simulated_only.push_back("network." + std::string(key));
  };
  simulated("latency", network.latency, parse_duration);
  simulated("jitter", network.jitter, parse_duration);
  simulated("bandwidth", network.bytes_per_second, parse_bytes_per_second);
  simulated("loss", network.loss, parse_probability);
  simulated("duplicate", network.duplicate, parse_probability);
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
