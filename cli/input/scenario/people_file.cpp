#include "cli/input/scenario/people_file.hpp"
#include "base/machine/resident_memory.hpp"
#include "cli/input/text/spreadsheet.hpp"

namespace dapac {

bool names_a_staff_list(const Fields& fields) {
  const auto* users = fields.find("users");
  return users != nullptr && users->kind == Node::Kind::text;
}

bool names_a_population_file(const Fields& fields) {
  const auto* population = fields.find("population");
  return population != nullptr && population->kind == Node::Kind::text &&
         lower_case(population->text) != "users";
}

Headings::Headings(const Fields& fields, const Attributes& named) : attributes(names_of(named)) {
  const auto* columns = fields.find("columns");
  if (columns == nullptr) return;
  // An attribute's name wins over the other two keys.
  auto keys = attributes;
  if (!index_of(keys, "name")) keys.emplace_back("name");
  if (!index_of(keys, "count") && names_a_population_file(fields)) keys.emplace_back("count");
  NameIndex index("column");
  for (const auto& key : keys) index.add(key, columns->place);
  const auto read_heading = [](const Node& heading) {
    return std::string(trimmed(read_name(heading)));
  };
  for (const auto& [column, heading] : read_entries(*columns, "name: Full Name")) {
    const auto at = index.find(column);
    if (at < attributes.size()) {
      attributes[at] = read_heading(heading);
    } else if (keys[at] == "count") {
      count = read_heading(heading);
      count_was_given = true;
    } else if (name = transformed(read_list(heading), read_heading); name.empty()) {
      heading.fail("name at least one column");
    }
  }
}

void read_people_file(const Node& path, std::string_view what, const SpreadsheetColumns& columns,
                      const FileLookup& lookup, Mistakes& mistakes, Scenario& scenario,
                      const std::function<void(const SpreadsheetRow&)>& take_row) {
  const auto file = read_with(path, [&](const std::string& name) { return lookup.find(name); });
  scenario.inputs.push_back(file);
  const auto source = source_of(file, max_spreadsheet_bytes);
  std::size_t rows = 0;
  const auto warnings = read_spreadsheet(source, columns, mistakes, [&](const SpreadsheetRow& row) {
    constexpr std::size_t rows_between_checks = 16'384;
    if (++rows % rows_between_checks == 0 && resident_bytes() > lookup.process_bytes) {
      mistakes.stop_at([&] {
        row.needed.front().fail("reading the {} outgrew --max-memory at this row",
                                lower_case(what));
      });
    }
    take_row(row);
  });
  if (const auto assumed = source.assumed_encoding();
      assumed && !index_of(scenario.remarks, *assumed)) {
    scenario.remarks.push_back(*assumed);
  }
  for (const auto& warning : warnings) {
    scenario.warnings.push_back(fmt::format("{}: {}.", what, warning));
  }
}

}  // namespace dapac
