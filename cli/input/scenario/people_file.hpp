#pragma once

#include <functional>
#include "cli/input/scenario/attribute_names.hpp"
#include "cli/input/text/file_lookup.hpp"
#include "cli/input/text/spreadsheet.hpp"
#include "simulator/scenario/scenario.hpp"

namespace dapac {

// What a staff list and a population file have in common.

/// What the files call their columns.
struct Headings {
  /// Reads `columns`. `count` is among its keys only where there is a population file.
  Headings(const Fields& fields, const Attributes& named);

  std::vector<std::string> name{"name"};
  std::vector<std::string> attributes;
  std::string count = "count";
  bool count_was_given = false;
};

bool names_a_staff_list(const Fields& fields);
bool names_a_population_file(const Fields& fields);

/// Reads the file that `path` names, and notes it and its warnings in the scenario. `what` is
/// "Staff list" or "Population".
void read_people_file(const Node& path, std::string_view what, const SpreadsheetColumns& columns,
                      const FileLookup& lookup, Mistakes& mistakes, Scenario& scenario,
                      const std::function<void(const SpreadsheetRow&)>& take_row);

}  // namespace dapac
