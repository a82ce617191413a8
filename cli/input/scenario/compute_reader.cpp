#include "cli/input/scenario/section_readers.hpp"

namespace dapac {

namespace {

constexpr std::size_t max_cores = 4096;

void read_machine(const Fields& fields, ComputeSettings& machine) {
  if (const auto* speed = fields.find("speed")) machine.speed = read_with(*speed, parse_speed);
  if (const auto* time = fields.find("per_term")) {
    machine.per_term = read_with(*time, parse_nanoseconds);
  }
  if (const auto* time = fields.find("per_query")) {
    machine.per_query = read_with(*time, parse_nanoseconds);
  }
  if (const auto* flag = fields.find("constant_time")) machine.is_constant_time = read_flag(*flag);
  if (const auto* cores = fields.find("cores")) machine.cores = read_count(*cores, {1, max_cores});
}

/// A map, or a list of them. Those that name no replica are for all, and are read first.
void read_server(const Node& node, ServerId server, const System& system,
                 std::vector<ComputeSettings>& machines) {
  for (const bool of_one : {false, true}) {
    for (const auto& entry : read_list(node)) {
      const Fields fields(entry,
                          {"speed", "per_term", "per_query", "cores", "constant_time", "replica"});
      const auto named = find_replica(fields, server, system);
      for (const auto replica : system.replicas.of(server)) {
        if (of_one ? named == replica : !named) read_machine(fields, machines[raw(replica)]);
      }
    }
  }
}

}  // namespace

void read_compute(const Node& node, const AttributeNames& names, Scenario& scenario) {
  const Fields fields(node,
                      {"speed", "per_term", "per_query", "cores", "constant_time", "servers"});
  ComputeSettings usual;
  read_machine(fields, usual);
  auto machines = transformed(scenario.replicas.servers(), [&](ServerId server) {
    return std::vector(scenario.replicas.count(server), usual);
  });
  if (const auto* servers = fields.find("servers")) {
    for (const auto& [name, own] : read_entries(*servers, "role: {cores: 32}")) {
      const auto server = names.server(name);
      read_server(own, server, scenario, machines[raw(server)]);
    }
  }
  scenario.network.compute = std::move(machines);
  scenario.simulated_only.emplace_back("compute");
}

}  // namespace dapac
