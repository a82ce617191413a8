#include "cli/input/scenario/section_readers.hpp"

namespace dapac {

void read_replicas(const Node& node, const AttributeNames& names, Scenario& scenario) {
  const auto count_in = [](const Node& one) { return read_count(one, {1, max_replicas}); };
  std::vector<std::size_t> counts(scenario.attributes.size(), 1);
  if (node.kind == Node::Kind::text) {
    std::ranges::fill(counts, count_in(node));
  } else {
    for (const auto& [name, count] : read_entries(node, "dept: 2")) {
      counts[raw(names.server(name))] = count_in(count);
    }
  }
  scenario.replicas = Replicas(counts);
}

Replica read_replica(const Node& node, ServerId server, const System& system) {
  const auto number = read_count(node);
  const auto count = system.replicas.count(server);
  if (number < 1 || number > count) {
    node.fail("there is no such replica: they count from 1, and `replicas` gives {} {}",
              in_quotes(system.attributes[raw(server)].name),
              count == 1 ? "only one" : std::to_string(count));
  }
  return as<Replica>(number - 1);
}

std::optional<Replica> find_replica(const Fields& fields, ServerId server, const System& system) {
  const auto* node = fields.find("replica");
  return node != nullptr ? std::optional(read_replica(*node, server, system)) : std::nullopt;
}

}  // namespace dapac
