#include "cli/input/scenario/section_readers.hpp"

namespace dapac {
namespace {

Lie read_lie(const Node& node, ServerId server, const AttributeNames& names,
             const Scenario& scenario) {
  const Fields fields(node, {"rows", "xor", "chance", "at", "for", "replica"});
  Lie lie;
  lie.replica = find_replica(fields, server, scenario);
  if (const auto* rows = fields.find("rows")) {
    lie.rows = names.type(*rows);
    if (std::ranges::none_of(scenario.scheme.groups(), [&](const Group& group) {
          return contains(group.server_set, server) && contains(group.fixed, lie.rows.fixed);
        })) {
      rows->fail(
          "this lie would have no effect: no type of this server's fixes all of these attributes");
    }
  }
  if (scenario.is_virtual()) {
    fields.forbid("xor", "a virtual payload does not have the bytes that it would change");
  }
  if (const auto* pattern = fields.find("xor")) {
    lie.pattern = read_with(*pattern, parse_hex);
    if (std::ranges::count(lie.pattern, 0) == std::ssize(lie.pattern)) {
      pattern->fail("this lie would have no effect: it flips no bit");
    }
    if (lie.pattern.size() > scenario.chunk_bytes()) {
      pattern->fail("this is longer than a row, which has {}",
                    count_text(scenario.chunk_bytes(), "byte"));
    }
  }
  if (const auto* chance = fields.find("chance")) {
    lie.chance = read_with(*chance, parse_probability);
    if (lie.chance == Billionths{}) chance->fail("this lie would have no effect: its chance is 0");
  }
  if (const auto* at = fields.find("at")) lie.at = read_with(*at, parse_long_duration);
  if (const auto* length = fields.find("for")) {
    lie.length = read_positive_duration(*length, parse_long_duration,
                                        "this lie would have no effect: it lasts no time");
  }
  return lie;
}

}  // namespace

void read_liars(const Node& node, const AttributeNames& names, Scenario& scenario) {
  for (const auto& [name, lie] : read_entries(node, "degree: {xor: 00ff}")) {
    const auto server = names.server(name);
    if (!contains(scenario.scheme.asked(), server)) {
      name.fail("this lie would have no effect: {} never asks this server", scenario.scheme.name());
    }
    const auto& told = scenario.liars[server] = read_lie(lie, server, names, scenario);
    if (told.at > Micros{}) scenario.simulated_only.push_back("liars." + name.text + ".at");
    if (told.length) scenario.simulated_only.push_back("liars." + name.text + ".for");
  }
}

}  // namespace dapac
