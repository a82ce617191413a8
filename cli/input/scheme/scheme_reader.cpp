#include "cli/input/scheme/scheme_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/input/scheme/serve_reader.hpp"
#include "cli/input/text/shipped.hpp"
#include "protocol/decoder.hpp"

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

/// `reads`, `witness` and `locked_by`, for the scheme's latest group.
void read_guards(const Fields& fields, const NameIndex& index, Description& scheme) {
  auto& group = scheme.groups.back();
  for (const auto* key : {"reads", "witness", "locked_by"}) {
    if (const auto* node = fields.find(key); node != nullptr && scheme.users_pick_chunks) {
      node->fail("`{}` cannot go with `any`", key);
    }
  }
  if (const auto* reads = fields.find("reads")) {
    if (lower_case(read_text(*reads)) != "all") {
      reads->fail(
          "`reads` can only be `all`; without it, a server reads the messages with its verified "
          "value");
    }
    if (group.servers.size() < 2) {
      reads->fail(
          "only a group of two or more can read all, since a lone server takes no coefficients");
    }
    group.reads_all = true;
  }
  if (const auto* witness = fields.find("witness")) {
    group.witness = as<ServerId>(index.find(*witness));
    if (group.servers.size() != 2) witness->fail("only a pair can have a witness");
    if (contains(set_of(group.servers), *group.witness)) {
      witness->fail("the witness must be a third server, outside the pair");
    }
  }
  if (const auto* lockers = fields.find("locked_by")) {
    group.locked_by = read_servers(*lockers, index);
    if (group.locked_by == ServerSet{}) {
      lockers->fail("a lock needs at least one server; for no lock, leave `locked_by` out");
    }
  }
}

/// The audit's rule for a witness holds only beside lone servers. `latest` is the group just read.
void check_beside_witness(const Node& latest, const Description& scheme) {
  const auto count = [&](const auto& has) { return std::ranges::count_if(scheme.groups, has); };
  if (count([](const auto& group) { return group.witness.has_value(); }) == 0) return;
  if (count([](const auto& group) { return group.servers.size() > 1; }) > 1) {
    latest.fail(
        "beside a witnessed pair, every other group must be a lone server; the audit could not "
        "decide such a scheme");
  }
  if (count([](const auto& group) { return group.locked_by != ServerSet{}; }) > 0) {
    latest.fail("a scheme cannot have both a witness and a lock; the audit could not decide it");
  }
}

void read_group(const Node& node, const NameIndex& index, Description& scheme) {
  // A comma inside braces cuts a mask in two, and its end would only be called an unknown key.
  for (const auto& key : node.keys) {
    if (key.text.find(')') != std::string::npos) {
      key.fail("inside { }, put a `serve` that has a comma in quotes");
    }
  }
  const Fields fields(node, {"servers", "serve", "reads", "witness", "locked_by"});
  const auto servers = members(read_servers(fields.get("servers"), index));
  if (servers.empty()) fields.get("servers").fail("a group needs at least one server");
  const auto share = read_serve(fields.get("serve"), scheme);
  if (scheme.groups.empty()) scheme.users_pick_chunks = !share;
  if (scheme.users_pick_chunks == share.has_value()) {
    fields.get("serve").fail("if one group serves `any`, all must");
  }
  if (!share && servers.size() != 2) {
    fields.get("servers").fail("a group that serves `any` must be a pair");
  }
  scheme.groups.push_back({{servers.begin(), servers.end()},
                           share.value_or(Share{{as<ChunkIndex>(scheme.groups.size())}, {}})});
  read_guards(fields, index, scheme);
  check_beside_witness(node, scheme);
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
  for (const auto& group : read_list(node)) {
    read_group(group, index, scheme);
    for (const auto chunk : scheme.groups.back().serve.chunks) {
      highest = std::max(highest, raw(chunk) + 1);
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

Description read_scheme_map(Node map, std::string default_name,
                            const std::vector<std::string>& inherited) {
  drop_private_keys(map);
  const Fields fields(map, {"groups", "attributes", "name", "description", "public", "chunks"});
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
    if (scheme.public_attributes == first_servers(scheme.attributes.size())) {
      shown->fail("at least one attribute must stay hidden");
    }
  }
  read_groups(fields, index, scheme);
  return scheme;
}

Description read_scheme_file(const Source& source) {
  auto root = parse_document(source);
  if (root.kind == Node::Kind::empty) {
    Place{&source, 0}.fail(
        "the file is empty; `dapac schemes gated-3` prints a scheme to start from");
  }
  if (const auto steps = find_key(root, "steps")) {
    root.keys[*steps].fail("this is a scenario, and a scheme is wanted here");
  }
  return read_scheme_map(std::move(root), std::filesystem::path(source.name).stem().string());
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
      name.find_first_of("./") != std::string_view::npos ||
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
