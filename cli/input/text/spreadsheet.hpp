#pragma once

#include <functional>
#include <span>

#include "cli/input/text/document.hpp"
#include "cli/input/text/mistakes.hpp"

namespace dapac {

constexpr std::size_t max_spreadsheet_bytes = std::size_t{64} << 20;
/// As many as Excel has.
constexpr std::size_t max_columns = 16384;

/// A file without a column of this name has one all the same, which numbers its rows from 1.
constexpr std::string_view row_number_column = "row";

struct SpreadsheetColumns {
  /// The first `of_name` of them make a name.
  std::vector<std::string> needed;
  std::size_t of_name = 0;
  std::vector<std::string> optional{};
};

/// A node for each column, in order. An optional one has none if the file lacks it, and may be
/// empty.
struct SpreadsheetRow {
  std::vector<Node> needed;
  std::vector<std::optional<Node>> optional;
};

/// Finds the separator and the header of a CSV file, and hands `take_row` each later row that is
/// not empty. Other columns are ignored. Returns warnings of what it may have misread.
std::vector<std::string> read_spreadsheet(
    const Source& source, const SpreadsheetColumns& asked, Mistakes& mistakes,
    const std::function<void(const SpreadsheetRow&)>& take_row);

}  // namespace dapac
