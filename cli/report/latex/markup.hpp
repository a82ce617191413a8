#pragma once

#include <span>
#include <string>
#include <vector>

namespace dapac {

/// A table is a float, which cannot be longer than a page.
constexpr std::size_t most_rows_in_a_table = 36;
/// LaTeX holds back only so many floats.
constexpr std::size_t tables_between_page_breaks = 12;

/// The comment that says which packages tables need.
std::string table_preamble(std::string_view command);

/// Text that LaTeX prints as it is.
std::string latex_text(std::string_view text);
/// The same for a paragraph, in which even a long name must not run over the line.
std::string latex_prose(std::string_view text);

/// A rate such as `5/(12K^2 + 8)`, between dollar signs.
std::string rate_math(const std::string& rate);

using LatexRow = std::vector<std::string>;

/// A table that is wider than the line is scaled down to it.
std::string latex_table(const std::string& label, const std::string& caption,
                        const std::string& columns, const std::vector<LatexRow>& head,
                        std::span<const LatexRow> rows);
/// As many tables as the rows need. The second has the label `label-2`.
std::string latex_tables(const std::string& label, const std::string& caption,
                         const std::string& columns, const LatexRow& head,
                         std::span<const LatexRow> rows);

}  // namespace dapac
