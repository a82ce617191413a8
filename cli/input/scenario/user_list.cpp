#include "cli/input/scenario/user_list.hpp"
#include "cli/input/scenario/people_file.hpp"

namespace dapac {

void UserList::read(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
                    Mistakes& mistakes, Scenario& scenario) {
  const auto* users = fields.find("users");
  if (!names_a_staff_list(fields) && !names_a_population_file(fields)) {
    fields.forbid("columns", "`users` names no staff list, and `population` no file");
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
  if (index_of(names.attributes(), "name", &Attribute::name)) {
    node.fail("the column `name` holds the users' names, so no attribute may be called that");
  }
  const Headings headings(fields, names.attributes());
  const auto name_columns = headings.name.size();
  SpreadsheetColumns columns{headings.name, name_columns};
  std::ranges::copy(headings.attributes, std::back_inserter(columns.needed));
  scenario.staff_list = node.text;
  std::vector<Place> places;
  read_people_file(
      node, "Staff list", columns, lookup, mistakes, scenario, [&](const SpreadsheetRow& cells) {
        const std::span row(cells.needed);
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
