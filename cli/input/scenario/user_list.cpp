#include "cli/input/scenario/user_list.hpp"

#include "cli/input/text/spreadsheet.hpp"

namespace dapac {

namespace {

/// The heading of the users' names, and then of each attribute.
std::vector<std::string> read_headings(const Fields& fields, const Attributes& attributes) {
  auto headings = names_of(attributes);
  if (std::ranges::count(headings, "name") > 0) {
    fields.get("users").fail(
        "the column `name` holds the users' names, so no attribute may be called that");
  }
  headings.insert(headings.begin(), "name");
  const auto* columns = fields.find("columns");
  if (columns == nullptr) return headings;
  NameIndex index("column");
  for (const auto& heading : headings) index.add(heading, columns->place);
  for (const auto& [column, heading] : read_entries(*columns, "name: Full Name")) {
    headings[index.find(column)] = trimmed(read_name(heading));
  }
  return headings;
}

}  // namespace

void UserList::read(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
                    Mistakes& mistakes, Scenario& scenario) {
  const auto* users = fields.find("users");
  if (users == nullptr || users->kind != Node::Kind::text) {
    fields.forbid("columns", "`users` names no staff list");
  }
  if (users == nullptr) return;
  const auto& node = *users;
  const auto add = [&](const Node& name, const auto& read_policy) {
    index_.add(read_name(name), name.place);
    auto& user = scenario.users.emplace_back(NamedUser{name.text, {}});
    auto& standing = standings_.emplace_back();
    standing.policy = user.policy = read_policy();
    standing.known = true;
  };
  if (node.kind != Node::Kind::text) {
    for (const auto& [name, policy] : read_entries(node, "alice: [MSc, EE, Spring]")) {
      mistakes.attempt([&] { add(name, [&] { return names.policy(policy); }); });
    }
    return;
  }
  const auto columns = read_headings(fields, names.attributes());
  const auto& file = scenario.inputs.emplace_back(
      read_with(node, [&](const std::string& name) { return lookup.find(name); }));
  const auto source = source_of(file, max_spreadsheet_bytes);
  if (const auto guess = source.encoding_guess()) scenario.guesses.push_back(*guess);
  bool has_rows = false;
  read_spreadsheet(source, columns, mistakes, [&](std::span<const Node> row) {
    has_rows = true;
    add(row.front(), [&] { return names.policy_as_exported(row.subspan(1)); });
  });
  if (!has_rows) node.fail("this file has a header, but no user below it");
}

std::vector<UserId> UserList::select(const Node& node, const AttributeNames& names) const {
  std::vector<UserId> users;
  if (node.kind == Node::Kind::list) {
    std::set<UserId> listed;
    for (const auto& name : node.items) {
      if (!listed.insert(users.emplace_back(user(name))).second) {
        name.fail("duplicate user " + in_quotes(name.text));
      }
    }
  } else if (node.kind == Node::Kind::map || (node.text == "*" && !index_.look_up(node.text))) {
    const auto shape = shape_of(names.attributes());
    const auto pattern = names.pattern(node);
    for (const auto one : each<UserId>(standings_.size())) {
      if (!standings_[raw(one)].known || pattern.matches(shape, standings_[raw(one)].policy)) {
        users.push_back(one);
      }
    }
  } else {
    users.push_back(user(node));
  }
  if (users.empty()) node.fail("this step would have no effect: it selects no user");
  return users;
}

}  // namespace dapac
