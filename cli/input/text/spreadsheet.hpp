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

/// Finds the separator and the header of a CSV file, and hands `take_row` each later row that is
/// not empty: a node for each `wanted` column, in that order. The first `name_columns` of them make
/// a name. Other columns are ignored. Returns warnings of what it may have misread.
std::vector<std::string> read_spreadsheet(
    const Source& source, const std::vector<std::string>& wanted, std::size_t name_columns,
    Mistakes& mistakes, const std::function<void(std::span<const Node>)>& take_row);

}  // namespace dapac
