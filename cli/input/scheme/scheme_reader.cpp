#include "cli/input/scheme/scheme_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/input/scheme/sum_reader.hpp"
#include "cli/input/text/shipped.hpp"
#include "protocol/decoder.hpp"
#include "protocol/scheme_rules.hpp"

namespace dapac {
namespace {

ServerSet read_servers(const Node& node, const NameIndex& index) {
  ServerSet servers{};
  for (const auto& name : read_list(node)) {
    const auto server = as<ServerId>(index.find(name));
    if (contains(servers, server)) name.fail("duplicate server " + in_quotes(name.text));
    servers = servers | only(server);
  }
  return servers;
}

NameIndex read_attributes(const Node& node, Description& scheme) {
  if (node.kind == Node::Kind::map) {
    node.fail(
        "a scheme lists only its attributes' names, as in [a, b, c]; a scenario gives their "
        "values");
  }
  const auto listed = read_list(node);
  if (listed.size() < 2 || listed.size() > max_attributes) {
    node.fail("a scheme needs at least two attributes, and at most {}; this has {}", max_attributes,
              listed.size());
  }
  NameIndex index("server");
  scheme.attributes.clear();
  for (const auto& name : listed) {
    index.add(scheme.attributes.emplace_back(read_name(name)), name.place);
  }
  return index;
}

/// Runs a check of the scheme's rules, and points at the key that broke one, or else at `map`.
void hold_to_rules(const Node& map, const Fields& fields, const auto& check) {
  try {
    check();
  } catch (const BrokenRule& broken) {
    (broken.key.empty() ? map : fields.get(broken.key)).fail(broken.what());
  }
}

bool read_reads_all(const Fields& fields) {
  const auto* reads = fields.find("reads");
  if (reads != nullptr && lower_case(read_text(*reads)) != "all") {
    reads->fail(
        "`reads` can only be `all`; without it, a server reads the messages with its verified "
        "value");
  }
  return reads != nullptr;
}

Guard read_guard(const Node& group, const Fields& fields, const NameIndex& index) {
  const auto* witness = fields.find("witness");
  const auto* lockers = fields.find("locked_by");
  if (witness != nullptr && lockers != nullptr) group.fail(no_lock_beside_witness);
  if (witness != nullptr) return Witness{as<ServerId>(index.find(*witness))};
  if (lockers != nullptr) return Lock{read_servers(*lockers, index)};
  return Unguarded{};
}

void read_shares(const Fields& fields, Description& scheme) {
  auto& group = scheme.groups.back();
  const auto& node = fields.get("serve");
  const auto listed = node.kind == Node::Kind::list ? read_list(node) : std::span(&node, 1);
  if (listed.empty() || listed.size() > max_chunks) {
    node.fail("a group serves from 1 to {} shares", max_chunks);
  }
  for (const auto& item : listed) {
    const auto share = read_serve(item, scheme);
    if (scheme.groups.size() == 1 && group.serve.empty()) scheme.users_pick_chunks = !share;
    if (scheme.users_pick_chunks == share.has_value()) {
      item.fail("if one group serves `any`, all must");
    }
    group.serve.push_back(share.value_or(Share{.chunks = {Term{scheme.groups.size() - 1}}}));
  }
}

/// r1, r2, …, and their sum with e1.
std::vector<Ask> spelled_out_default(std::size_t servers) {
  std::vector<Ask> asks(servers);
  for (std::size_t random = 0; random + 1 < servers; ++random) {
    asks[random].randoms.push_back({random});
    asks.back().randoms.push_back({random});
  }
  asks.back().wanted = {Term{0}};
  return asks;
}

void read_asks(const Fields& fields, const NameIndex& index, Description& scheme) {
  auto& group = scheme.groups.back();
  if (group.servers.size() == 1) return fields.forbid("ask", "a lone server takes no coefficients");
  const auto* node = fields.find("ask");
  if (node == nullptr || group.servers.empty()) return;
  if (group.servers.size() > max_asked_servers) {
    node->fail("a group with `ask` may have at most {} servers", max_asked_servers);
  }
  std::map<ServerId, Ask> asks;
  for (const auto& [name, sum] : read_entries(*node, "a: r1")) {
    const auto server = as<ServerId>(index.find(name));
    if (!index_of(group.servers, server)) {
      name.fail("server {} is not in this group", in_quotes(name.text));
    }
    asks[server] = read_ask(sum, scheme, group.servers.size(), group.serve.size());
  }
  for (const auto server : group.servers) {
    if (!asks.contains(server)) {
      node->fail("server {} has no `ask`", in_quotes(scheme.attributes[raw(server)]));
    }
    group.ask.push_back(asks[server]);
  }
  if (group.serve.size() == 1 && group.ask == spelled_out_default(group.servers.size())) {
    group.ask.clear();
  }
}

void read_group(const Node& node, const NameIndex& index, Description& scheme) {
  // A comma inside braces cuts a mask in two, and its end would only be called an unknown key.
  for (const auto& key : node.keys) {
    if (key.text.find(')') != std::string::npos) {
      key.fail("inside { }, put a `serve` that has a comma in quotes");
    }
  }
  const Fields fields(node, {"servers", "serve", "ask", "reads", "witness", "locked_by"});
  const auto servers = members(read_servers(fields.get("servers"), index));
  auto& group = scheme.groups.emplace_back();
  group.servers.assign(servers.begin(), servers.end());
  read_shares(fields, scheme);
  read_asks(fields, index, scheme);
  group.reads_all = read_reads_all(fields);
  group.guard = read_guard(node, fields, index);
  hold_to_rules(node, fields, [&] { check_group(scheme, scheme.groups.size() - 1); });
}

void read_groups(const Fields& fields, const NameIndex& index, Description& scheme) {
  const auto& node = fields.get("groups");
  if (read_list(node).empty() || read_list(node).size() > max_groups) {
    node.fail("a scheme needs at least one group, and at most {}", max_groups);
  }
  const auto* chunks = fields.find("chunks");
  // `read_serve` checks chunk numbers against this, so with no `chunks` it starts at the limit.
  scheme.chunks = chunks != nullptr ? read_count(*chunks, {1, max_chunks}) : max_chunks;
  std::size_t highest = 1;
  std::size_t shares = 0;
  for (const auto& group : read_list(node)) {
    read_group(group, index, scheme);
    shares += scheme.groups.back().serve.size();
    if (shares > max_shares) group.fail("a scheme may have at most {} shares in all", max_shares);
    for (const auto& share : scheme.groups.back().serve) {
      for (const auto chunk : share.chunks) highest = std::max(highest, chunk.number + 1);
    }
  }
  if (chunks == nullptr) {
    scheme.chunks = highest;
  } else if (scheme.users_pick_chunks && scheme.chunks != highest) {
    chunks->fail("with `any` there is a chunk for each group, which makes {}", highest);
  }
  try {
    solve_decoder(scheme);
  } catch (const Undecodable& error) {
    node.fail(error.what());
  }
}

}  // namespace

bool is_scheme(const Node& root) {
  const auto attributes = find_key(root, "attributes");
  return !find_key(root, "steps") &&
         (find_key(root, "groups") ||
          (attributes && root.items[*attributes].kind == Node::Kind::list));
}

Description read_scheme_map(const Node& map, std::string default_name,
                            const std::vector<std::string>& inherited) {
  const auto fields = Fields::beside_private_keys(
      map, {"groups", "attributes", "name", "description", "public", "chunks", "field"});
  Description scheme;
  scheme.name = std::move(default_name);
  if (const auto* name = fields.find("name")) scheme.name = read_name(*name);
  if (const auto* summary = fields.find("description")) {
    scheme.summary = read_text_or_nothing(*summary);
  }
  NameIndex index("server");
  if (inherited.empty() || fields.has("attributes")) {
    index = read_attributes(fields.get("attributes"), scheme);
  } else {
    scheme.attributes = inherited;
    for (const auto& name : inherited) index.add(name, map.place);
  }
  if (const auto* shown = fields.find("public")) {
    scheme.public_attributes = read_servers(*shown, index);
    hold_to_rules(map, fields, [&] { check_attributes(scheme); });
  }
  if (const auto* field = fields.find("field")) {
    const auto size = read_count(*field);
    if (size < 2 || size > Field::largest || !std::has_single_bit(size)) {
      field->fail("a field has 2, 4, 8, 16, 32, 64, 128 or 256 elements");
    }
    scheme.field = Field(size);
  }
  read_groups(fields, index, scheme);
  return scheme;
}

Description read_scheme_file(const Source& source) {
  const auto root = parse_document(source);
  if (root.kind == Node::Kind::empty) {
    Place{&source, 0}.fail(
        "the file is empty; `dapac schemes gated-3` prints a scheme to start from");
  }
  if (const auto steps = find_key(root, "steps")) {
    root.keys[*steps].fail("this is a scenario, and a scheme is wanted here");
  }
  return read_scheme_map(root, std::filesystem::path(source.name).stem().string());
}

std::vector<std::string_view> scheme_names() {
  auto names = shipped_names("schemes/");
  constexpr auto built_in = keywords(SchemeKind{});
  names.insert(names.begin(), built_in.begin(), built_in.end());
  return names;
}

FoundScheme find_scheme(std::string_view name, const FileLookup& lookup) {
  const auto names = scheme_names();
  std::error_code ignored;
  const bool is_file =
      name == "-" || name.find_first_of("./") != std::string_view::npos ||
      lookup.held.contains(std::string(name)) ||
      (lookup.folder && std::filesystem::is_regular_file(*lookup.folder / name, ignored));
  // A stored scenario may name a file of its own so, if the name was not yet built in when it was
  // written. Those names come from `witnessed` on.
  const bool yields_to_a_file =
      index_of(keywords(SchemeKind{}), name) >= raw(SchemeKind::witnessed);
  if (is_file && (yields_to_a_file || std::ranges::count(names, lower_case(name)) == 0)) {
    const auto file = lookup.find(std::string(name));
    return {read_scheme_file(source_of(file)), file};
  }
  const auto at = find_keyword("scheme", name, names);
  if (at < keywords(SchemeKind{}).size()) return {as<SchemeKind>(at), std::nullopt};
  const auto shipped = fmt::format("schemes/{}.yaml", names[at]);
  return {read_scheme_file({shipped, std::string(shipped_text(shipped).value())}), std::nullopt};
}

}  // namespace dapac
