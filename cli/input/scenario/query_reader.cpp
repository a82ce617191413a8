#include "cli/input/scenario/section_readers.hpp"

namespace dapac {
namespace {

Bits read_coefficients(const Node& node) {
  Bits bits;
  for (const auto& part : read_list(node)) {
    for (const char digit : read_text(part)) {
      if (digit == '0' || digit == '1') {
        bits.push_back(digit == '1');
      } else if (digit != ' ' && digit != '_' && digit != '\n') {
        part.fail("coefficients are zeros and ones, as in \"0110\"");
      }
    }
  }
  return bits;
}

/// The wire names a group wherever two fix the same attributes, though only one be this server's.
GroupName only_group(const Scheme& scheme, ServerId server, Type type) {
  const auto fits = [&](const Group& group) {
    return group.fixed == type.fixed && contains(group.server_set, server);
  };
  const auto& groups = scheme.groups();
  return std::ranges::count_if(groups, fits) == 1 ? std::ranges::find_if(groups, fits)->name
                                                  : GroupName::none;
}

Row read_row(const Node& node, const AttributeNames& names, const Scheme& scheme, ServerId server) {
  constexpr std::uint64_t most_encoded = std::numeric_limits<std::uint16_t>::max();
  const Fields fields(
      node, {"type", "coefficients", "chunks", "group", "spelled_as", "shift", "stamp", "part"});
  Row row;
  if (const auto* shift = fields.find("shift")) {
    row.shift = as<Shift>(read_count(*shift, {0, UINT32_MAX}));
  }
  if (const auto* stamp = fields.find("stamp")) {
    row.stamp = as<Stamp>(read_count(*stamp, {0, UINT32_MAX}));
  }
  if (const auto* part = fields.find("part")) row.part = as<Part>(read_count(*part, {1, 4096}) - 1);
  if (row.stamp && node.keys.size() == 1) return row;
  row.type = names.type(fields.get("type"));
  if (const auto* member = fields.find("spelled_as")) {
    const auto spelled = names.policy(*member);
    if (scheme.shape().first_like(spelled, row.type.fixed) != row.type.member) {
      member->fail("this policy is not of the row's type");
    }
    row.type.member = spelled;
  }
  const auto* group = fields.find("group");
  row.type.group = group != nullptr ? as<GroupName>(read_count(*group, {1, most_encoded}))
                                    : only_group(scheme, server, row.type);
  if (const auto* coefficients = fields.find("coefficients")) {
    row.coefficients = read_coefficients(*coefficients);
  }
  if (const auto* chunks = fields.find("chunks")) {
    for (const auto& chunk : read_list(*chunks)) {
      row.chunks.push_back(as<ChunkIndex>(read_count(chunk, {0, most_encoded})));
    }
  }
  return row;
}

WrittenQuery read_query(const Node& node, const AttributeNames& names, const Scheme& scheme,
                        ServerId server) {
  if (node.kind == Node::Kind::empty || node.kind == Node::Kind::text) {
    if (lower_case(node.text) != "honest") {
      node.fail("expected a list of rows, `honest`, or `{bytes: HEX}`");
    }
    return HonestRows{};
  }
  if (find_key(node, "bytes")) return read_with(Fields(node, {"bytes"}).get("bytes"), parse_hex);
  return transformed(read_list(node),
                     [&](const Node& row) { return read_row(row, names, scheme, server); });
}

void read_routing(const Fields& step, const AttributeNames& names, const System& system,
                  WrittenQueries& queries) {
  if (!system.replicas.need_routes()) {
    for (const auto* key : {"route", "send_to"}) {
      step.forbid(key, "no server has several `replicas`");
    }
  }
  const auto* route = step.find("route");
  if (route != nullptr && route->kind == Node::Kind::text && lower_case(route->text) == "none") {
    queries.route.emplace();
  } else if (route != nullptr) {
    queries.route = system.replicas.first_route();
    for (const auto& [name, number] : read_entries(*route, "dept: 2")) {
      queries.route->set(names.server(name), read_replica(number, names.server(name), system));
    }
  }
  const auto* others = step.find("send_to");
  if (others == nullptr) return;
  for (const auto& [name, number] : read_entries(*others, "dept: 2")) {
    const auto server = names.server(name);
    if (!queries.by_server.contains(server)) name.fail("the step has no query for this server");
    queries.sent_to[server] = read_replica(number, server, system);
  }
}

}  // namespace

WrittenQueries read_queries(const Fields& step, const AttributeNames& names, const System& system) {
  const auto& scheme = system.scheme;
  const auto& node = step.get("queries");
  WrittenQueries queries;
  for (const auto& [name, query] : read_entries(node, "degree: honest")) {
    const auto server = names.server(name);
    queries.by_server.emplace(server, read_query(query, names, scheme, server));
  }
  if (queries.by_server.empty()) node.fail("name at least one server to send a query to");
  if (const auto* sequence = step.find("sequence")) {
    // The limit leaves later retrievals their numbers.
    queries.sequence = as<Sequence>(read_count(*sequence, {0, std::uint64_t{1} << 63}));
  }
  if (const auto* claims = step.find("claims")) queries.claims = names.some_values(*claims);
  if (const auto* without = step.find("without")) queries.without = names.servers(*without);
  read_routing(step, names, system, queries);
  return queries;
}

}  // namespace dapac
