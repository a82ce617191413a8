#include "cli/report/latex/markup.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>

#include "base/text/printable.hpp"
#include "base/text/wording.hpp"
#include "cli/report/latex/documents.hpp"

namespace dapac {

std::string label_of(const std::filesystem::path& file) {
  auto name = file.stem().string();
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
  return name;
}

std::string table_preamble(std::string_view command) {
  return fmt::format(R"(% Written by dapac {}. The paper's preamble needs these lines:
%   \usepackage[T1]{{fontenc}}
%   \usepackage{{booktabs,graphicx}}
)",
                     command);
}

std::string latex_text(std::string_view text) {
  std::string safe;
  for (const char letter : printable(text)) {
    if (std::string_view("#$%&_{}").find(letter) != std::string_view::npos) {
      safe += {'\\', letter};
    } else if (letter == '\\') {
      safe += R"(\textbackslash{})";
    } else if (letter == '~' || letter == '^') {
      safe += letter == '~' ? R"(\textasciitilde{})" : R"(\textasciicircum{})";
    } else if (std::string_view("[]*-<>`'\"").find(letter) != std::string_view::npos ||
               (letter == ',' && (safe.ends_with(',') || safe.ends_with("{,}")))) {
      // After a row's end, [ and * would be read as options, and the others form ligatures.
      safe += {'{', letter, '}'};
    } else {
      safe += letter;
    }
  }
  return safe;
}

std::string rate_math(const std::string& rate) {
  std::string math;
  for (const auto word : std::views::split(rate, ' ')) {
    std::string term(word.begin(), word.end());
    // A power may have two digits.
    if (const auto at = term.find('^'); at != std::string::npos) {
      term.insert(std::min(term.find(')'), term.size()), "}").insert(at + 1, "{");
    }
    math += term;
  }
  return "$" + math + "$";
}

std::string latex_prose(std::string_view text) {
  constexpr std::size_t longest_piece = 16;
  std::string safe;
  std::string piece;
  for (const char letter : text) {
    const bool continues_a_letter = (static_cast<unsigned char>(letter) & 0xc0U) == 0x80U;
    if (letter == ' ' || (piece.size() >= longest_piece && !continues_a_letter)) {
      safe += latex_text(std::exchange(piece, "")) + (letter == ' ' ? "" : R"(\allowbreak{})");
    }
    piece += letter;
  }
  return boost::replace_all_copy(safe + latex_text(piece), "⊕", R"($\oplus$)");
}

std::string latex_table(const std::string& label, const std::string& caption,
                        const std::string& columns, const std::vector<LatexRow>& head,
                        std::span<const LatexRow> rows) {
  const auto lines = [](std::span<const LatexRow> some) {
    return joined(
        transformed(some,
                    [](const LatexRow& row) { return "      " + joined(row, " & ") + " \\\\\n"; }),
        "");
  };
  return fmt::format(R"(
\begin{{table}}[tbp]
  \centering\small
  \caption{{{}}}
  \label{{tab:{}}}
  \medskip
  \resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{%
    \begin{{tabular}}{{{}}}
      \toprule
{}      \midrule
{}      \bottomrule
    \end{{tabular}}}}
\end{{table}}
)",
                     caption, label, columns, lines(head), lines(rows));
}

std::string latex_tables(const std::string& label, const std::string& caption,
                         const std::string& columns, const LatexRow& head,
                         std::span<const LatexRow> rows) {
  std::string text;
  for (std::size_t part = 1; !rows.empty(); ++part) {
    const auto count = std::min(rows.size(), most_rows_in_a_table);
    text +=
        latex_table(part == 1 ? label : fmt::format("{}-{}", label, part),
                    part == 1 ? caption : fmt::format(R"(Table~\ref{{tab:{}}}, continued.)", label),
                    columns, {head}, rows.first(count));
    if (part % tables_between_page_breaks == 0) text += "\\clearpage\n";
    rows = rows.subspan(count);
  }
  return text;
}

}  // namespace dapac
