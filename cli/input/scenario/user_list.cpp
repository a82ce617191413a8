#include "cli/input/scenario/user_list.hpp"

#include "base/machine/resident_memory.hpp"
#include "cli/input/text/spreadsheet.hpp"

namespace dapac {

namespace {

/// The headings of the one or more columns that make a user's name, and then of each attribute.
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
  std::vector<std::string> of_name{"name"};
  const auto read_heading = [](const Node& heading) {
    return std::string(trimmed(read_name(heading)));
  };
  for (const auto& [column, heading] : read_entries(*columns, "name: Full Name")) {
    if (index.find(column) > 0) {
      headings[index.find(column)] = read_heading(heading);
      continue;
    }
    of_name = transformed(read_list(heading), read_heading);
    if (of_name.empty()) heading.fail("name at least one column");
  }
  headings.insert(headings.erase(headings.begin()), of_name.begin(), of_name.end());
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
    if (name.text == "*") {
      scenario.warnings.emplace_back(
          "Users: one is named *, so `retrieve: '*'` means that user alone; `retrieve: {}` means "
          "everyone.");
    }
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
  if (const auto assumed = source.assumed_encoding()) scenario.remarks.push_back(*assumed);
  const auto name_columns = columns.size() - names.attributes().size();
  std::vector<Place> places;
  std::size_t rows = 0;
  const auto warnings =
      read_spreadsheet(source, columns, name_columns, mistakes, [&](std::span<const Node> row) {
        constexpr std::size_t rows_between_checks = 16'384;
        if (++rows % rows_between_checks == 0 && resident_bytes() > lookup.process_bytes) {
          mistakes.stop_at(
              [&] { row.front().fail("reading the staff list outgrew --max-memory at this row"); });
        }
        auto name = row.front();
        for (const auto& part : row.subspan(1, name_columns - 1)) name.text += " " + part.text;
        if (const auto first = index_.look_up(name.text);
            first && scenario.users[*first].name == name.text) {
          name.fail(
              "duplicate user {}, who is on line {} too; tell them apart by an id, as in `columns: "
              "{{name: ID}}` or `columns: {{name: [Name, ID]}}`",
              in_quotes(name.text), places[*first].line());
        }
        places.resize(scenario.users.size());
        places.push_back(name.place);
        add(name, [&] { return names.policy_as_exported(row.subspan(name_columns)); });
      });
  for (const auto& warning : warnings) scenario.warnings.push_back("Staff list: " + warning + ".");
  if (places.empty()) node.fail("this file has a header, but no user below it");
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
