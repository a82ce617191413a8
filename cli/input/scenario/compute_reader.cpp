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

}  // namespace

void read_compute(const Node& node, const AttributeNames& names, Scenario& scenario) {
  const Fields fields(node,
                      {"speed", "per_term", "per_query", "cores", "constant_time", "servers"});
  ComputeSettings usual;
  read_machine(fields, usual);
  std::vector machines(scenario.attributes.size(), usual);
  if (const auto* servers = fields.find("servers")) {
    for (const auto& [name, own] : read_entries(*servers, "role: {cores: 32}")) {
      read_machine(Fields(own, {"speed", "per_term", "per_query", "cores", "constant_time"}),
                   machines[raw(names.server(name))]);
    }
  }
  scenario.network.compute = std::move(machines);
  scenario.simulated_only.emplace_back("compute");
}

}  // namespace dapac
