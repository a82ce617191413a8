#include "cli/input/scenario/population_reader.hpp"
#include "cli/input/scenario/people_file.hpp"
#include "cli/input/text/spelling.hpp"

namespace dapac {

namespace {

class PopulationRows {
 public:
  /// Without a `count`, the row is one person.
  void add(Policy policy, const Node* count) {
    const auto people = count != nullptr ? read_with(*count, parse_people) : 1;
    if (people > Population::most_people - people_ && count != nullptr) {
      count->fail("a population may have at most {}",
                  count_text(Population::most_people, "person", "people"));
    }
    people_ += people;
    rows_.push_back({policy, people});
  }

  void name_last(std::string name) {
    names_.resize(rows_.size());
    names_.back() = std::move(name);
  }

  std::shared_ptr<const Population> finish(const Node& node, std::string source) && {
    if (people_ == 0) node.fail("this population has nobody in it");
    if (people_ > Population::most_people) node.fail("this population is too large");
    if (!names_.empty()) names_.resize(rows_.size());
    return std::make_shared<const Population>(std::move(source), std::move(rows_),
                                              std::move(names_));
  }

 private:
  /// pandas may write 12 as 12.0. More zeros may mean thousands, and are refused.
  static std::uint64_t parse_people(std::string_view text) {
    if (text.ends_with(".0")) text.remove_suffix(2);
    return parse_count(text, {0, Population::most_people});
  }

  std::vector<Population::Entry> rows_;
  std::vector<std::string> names_;
  std::uint64_t people_ = 0;
};

void read_file(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
               Mistakes& mistakes, Scenario& scenario, PopulationRows& rows) {
  const Headings headings(fields, names.attributes());
  const auto is_free = [&](const std::string& heading) {
    return !index_of(headings.attributes, caseless(heading), caseless);
  };
  SpreadsheetColumns columns{headings.attributes};
  const bool may_count = is_free(headings.count);
  // A heading that the scenario gives must be there, or a slip in it would count each row as one.
  if (headings.count_was_given) columns.needed.push_back(headings.count);
  if (may_count) columns.optional.push_back(headings.count);
  std::ranges::copy_if(headings.name, std::back_inserter(columns.optional), is_free);
  read_people_file(
      fields.get("population"), "Population", columns, lookup, mistakes, scenario,
      [&](const SpreadsheetRow& row) {
        const auto* count = may_count && row.optional[0] ? &*row.optional[0] : nullptr;
        if (count != nullptr && count->text.empty()) {
          count->fail("this row has no " + in_quotes(headings.count));
        }
        rows.add(names.policy_as_exported(std::span(row.needed).first(headings.attributes.size())),
                 count);
        std::vector<std::string> parts;
        for (const auto& cell : std::span(row.optional).subspan(may_count ? 1 : 0)) {
          if (cell && !cell->text.empty()) parts.push_back(cell->text);
        }
        if (!parts.empty()) rows.name_last(joined(parts, " "));
      });
}

void warn_of_outsiders(Scenario& scenario) {
  const auto is_outside = [&](const NamedUser& user) {
    return !scenario.population->place_of(user.policy);
  };
  const auto first = std::ranges::find_if(scenario.users, is_outside);
  if (first == scenario.users.end()) return;
  const auto more =
      static_cast<std::uint64_t>(std::ranges::count_if(scenario.users, is_outside)) - 1;
  scenario.warnings.push_back(
      fmt::format("Population: nobody in it has the policy {} of the user {}{}.",
                  policy_text(scenario.attributes, first->policy), in_quotes(first->name),
                  more > 0 ? ", or that of " + count_text(more, "more user") : ""));
}

}  // namespace

void read_population(const Fields& fields, const AttributeNames& names, const FileLookup& lookup,
                     Mistakes& mistakes, Scenario& scenario) {
  const auto& node = fields.get("population");
  const bool is_a_file = names_a_population_file(fields);
  if (node.kind == Node::Kind::text && !is_a_file) {
    if (scenario.users.empty()) {
      node.fail("this population has nobody in it, since there are no `users`");
    }
    scenario.population = scenario.population_of_users();
    return;
  }
  PopulationRows rows;
  const auto mistakes_before = mistakes.count();
  if (is_a_file) {
    read_file(fields, names, lookup, mistakes, scenario, rows);
  } else {
    for (const auto& entry : read_list(node)) {
      mistakes.attempt([&] {
        const Fields parts(read_map(entry, "{policy: [nurse, icu], count: 12}"),
                           {"policy", "count"});
        rows.add(names.policy(parts.get("policy")), parts.find("count"));
      });
    }
  }
  if (mistakes.count() > mistakes_before) return;
  scenario.population = std::move(rows).finish(node, is_a_file ? node.text : "`population`");
  warn_of_outsiders(scenario);
}

}  // namespace dapac
