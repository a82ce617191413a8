#include "cli/input/text/spreadsheet.hpp"

#include <csv.h>
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cli/input/text/spelling.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_rows_above_header = 100;
constexpr std::size_t most_warnings = 10;

using Record = std::vector<Node>;

/// Reads one record at a time through libcsv, and adds where each field starts.
class Records {
 public:
  Records(const Source& source, std::size_t offset, char separator, bool strict)
      : source_(source), next_(offset), strict_(strict) {
    csv_init(&parser_, 0);
    csv_set_delim(&parser_, static_cast<unsigned char>(separator));
    // libcsv grows its buffer by this much at a time.
    csv_set_blk_size(&parser_, std::size_t{1} << 20);
  }
  Records(const Records&) = delete;
  Records& operator=(const Records&) = delete;
  ~Records() { csv_free(&parser_); }

  /// Empty at the end of the file. It feeds a byte at a time, since libcsv tells no positions.
  Record next() {
    const auto& text = source_.text;
    ended_ = false;
    while (!ended_ && next_ < text.size()) {
      if (!field_start_ && text[next_] != ' ' && text[next_] != '\n') {
        field_start_ = next_;
        // A quote inside a field that did not start with one is only a character.
        const bool may_be_quoted = text[next_] == '"' || text[next_] == '\t';
        csv_set_opts(&parser_, strict_ && may_be_quoted ? CSV_STRICT | CSV_STRICT_FINI : 0);
      }
      if (record_.size() >= max_columns) {
        Place{&source_, next_}.fail("a row may have at most {}", count_text(max_columns, "column"));
      }
      if (csv_parse(&parser_, &text[next_], 1, on_field, on_end, this) != 1) {
        Place{&source_, field_start_.value_or(next_)}.fail(
            "the quotes in this field do not pair up; a field that holds a quote goes in quotes, "
            "with that one doubled");
      }
      ++next_;
    }
    if (!ended_ && csv_fini(&parser_, on_field, on_end, this) != 0) {
      Place{&source_, field_start_.value_or(next_)}.fail("this quote is never closed");
    }
    return std::exchange(record_, {});
  }

  [[nodiscard]] std::size_t offset() const { return next_; }

 private:
  static void on_field(void* bytes, std::size_t size, void* records) {
    auto& self = *static_cast<Records*>(records);
    const auto text = trimmed({static_cast<const char*>(bytes), size});
    self.record_.push_back(
        {text.empty() ? Node::Kind::empty : Node::Kind::text,
         {&self.source_, std::exchange(self.field_start_, std::nullopt).value_or(self.next_)},
         std::string(text)});
  }
  static void on_end(int /*terminator*/, void* records) {
    static_cast<Records*>(records)->ended_ = true;
  }

  const Source& source_;
  std::size_t next_;
  bool strict_;
  csv_parser parser_{};
  std::optional<std::size_t> field_start_;
  Record record_;
  bool ended_ = false;
};

struct Header {
  char separator = ',';
  Record cells;
  std::size_t end = 0;
  std::vector<std::string> missing;
};

/// The cells that stand for a column: in any letter case, unless only that tells two columns apart.
std::vector<std::size_t> cells_named(const Record& cells, const std::string& column,
                                     const std::vector<std::string>& columns) {
  const bool case_matters = std::ranges::count(columns, caseless(column), caseless) > 1;
  std::vector<std::size_t> found;
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (case_matters ? composed(cells[at].text) == composed(column)
                     : caseless(cells[at].text) == caseless(column)) {
      found.push_back(at);
    }
  }
  if (!found.empty() || case_matters) return found;
  for (std::size_t at = 0; at < cells.size(); ++at) {
    if (caseless(as_seen(cells[at].text)) == caseless(as_seen(column))) found.push_back(at);
  }
  return found;
}

/// The first row that names the most columns, under any separator.
Header find_header(const Source& source, const std::vector<std::string>& columns,
                   std::span<const std::string> of_name) {
  std::string separators = ",;\t|";
  // Excel lets a first line such as `sep=;` name the separator.
  auto first_line = lower_case(std::string_view(source.text).substr(0, 7));
  std::erase(first_line, '"');
  if (first_line.starts_with("sep=") && first_line.size() > 4) separators = first_line.substr(4, 1);
  Header best{',', {}, 0, columns};
  for (const char separator : separators) {
    // This pass is not strict, since a wrong separator makes sound quotes look misplaced.
    Records records(source, 0, separator, false);
    for (std::size_t row = 0; row < most_rows_above_header && !best.missing.empty(); ++row) {
      Header header{separator, records.next(), 0, columns};
      header.end = records.offset();
      std::erase_if(header.missing, [&](const std::string& column) {
        return !cells_named(header.cells, column, columns).empty();
      });
      if (header.missing.size() < best.missing.size()) best = std::move(header);
    }
  }
  if (best.missing.empty()) return best;
  if (best.cells.empty()) {
    Place{&source, 0}.fail("there is no header; a row must name the columns " + joined(columns));
  }
  best.cells.front().fail(
      "this header has no column {}; it needs {}, or a `columns` in the scenario that "
      "names its own{}",
      in_quotes(best.missing.front()), joined(columns),
      index_of(of_name, best.missing.front())
          ? "; if the list has no names, `columns: {name: row}` numbers its users"
          : "");
}

bool is_blank(const Node& cell) { return cell.text.empty(); }

/// The next record that is not blank, or none at the end of the file.
Record next_filled(Records& records) {
  auto record = records.next();
  while (!record.empty() && std::ranges::all_of(record, is_blank)) record = records.next();
  return record;
}

/// Two stray quotes make one field of all that lies between them.
bool holds_rows(std::string_view field, char separator, std::size_t least_separators) {
  const auto count = [](std::string_view text, char letter) {
    return static_cast<std::size_t>(std::ranges::count(text, letter));
  };
  const auto line_ends = count(field.substr(0, field.rfind('"')), '\n');
  const auto separators = count(field.substr(0, field.rfind('"')), separator);
  return field.starts_with('"') && line_ends > 0 && separators >= least_separators;
}

bool starts_like_a_total(const Record& record) {
  const auto first = caseless(std::ranges::find_if_not(record, is_blank)->text);
  const auto word = first.substr(0, first.find_first_of(" :=("));
  return word == "total" || word == "totals" || word == "sum" || word == "count" || word == "grand";
}

bool lacks_cell(const Record& record, std::size_t place) {
  return place >= record.size() || is_blank(record[place]);
}

/// `places` says where each of the columns is.
Record wanted_cells(const Record& record, const Header& header,
                    const std::vector<std::string>& columns,
                    const std::vector<std::size_t>& places) {
  if (record.size() > header.cells.size() &&
      !std::ranges::all_of(std::span(record).subspan(header.cells.size()), is_blank)) {
    record[header.cells.size()].fail(
        "this row has more fields than the header; a field that holds the separator goes in "
        "quotes");
  }
  Record row;
  for (std::size_t at = 0; at < places.size(); ++at) {
    if (lacks_cell(record, places[at])) {
      record[std::min(places[at], record.size() - 1)].fail("this row has no " +
                                                           in_quotes(columns[at]));
    }
    row.push_back(record[places[at]]);
  }
  return row;
}

std::optional<std::size_t> place_of(const std::string& column, const Header& header,
                                    const std::vector<std::string>& columns) {
  const auto cells = cells_named(header.cells, column, columns);
  if (cells.size() > 1) {
    header.cells[cells[1]].fail("two columns are headed {}; rename the one to ignore",
                                in_quotes(column));
  }
  return cells.empty() ? std::nullopt : std::optional(cells.front());
}

std::optional<Node> optional_cell(const Record& record, std::optional<std::size_t> place) {
  if (!place) return std::nullopt;
  return *place < record.size() ? record[*place] : Node{Node::Kind::empty, record.back().place};
}

}  // namespace

std::vector<std::string> read_spreadsheet(
    const Source& source, const SpreadsheetColumns& asked, Mistakes& mistakes,
    const std::function<void(const SpreadsheetRow&)>& take_row) {
  const auto& wanted = asked.needed;
  const auto of_name = std::span(wanted).first(asked.of_name);
  const auto numbered = index_of(of_name, row_number_column, lower_case);
  auto columns = wanted;
  const auto numbered_column = columns.begin() + static_cast<std::ptrdiff_t>(numbered.value_or(0));
  if (numbered) columns.erase(numbered_column);
  const auto header = find_header(source, columns, of_name);
  const bool counts_rows = numbered && cells_named(header.cells, wanted[*numbered], wanted).empty();
  if (!counts_rows) columns = wanted;
  const auto places = transformed(columns, [&](const std::string& column) {
    return place_of(column, header, columns).value();
  });
  const auto optional_places = transformed(
      asked.optional, [&](const std::string& column) { return place_of(column, header, columns); });

  std::vector<std::string> warnings;
  const auto warn = [&](const Node& cell, std::string_view text) {
    if (warnings.size() < most_warnings) {
      warnings.push_back(fmt::format("line {} {}", cell.place.line(), text));
    }
  };
  std::size_t rows = 0;
  Records records(source, header.end, header.separator, true);
  for (auto record = next_filled(records); !record.empty(); record = next_filled(records)) {
    for (std::size_t at = 0; at < record.size(); ++at) {
      const auto start = record[at].place.offset;
      const auto end = at + 1 < record.size() ? record[at + 1].place.offset : records.offset();
      if (holds_rows(std::string_view(source.text).substr(start, end - start), header.separator,
                     header.cells.size() - 1)) {
        warn(record[at],
             "has a field in quotes that holds what look like whole rows, and they are not read");
      }
    }
    const auto is_missing = [&](std::size_t place) { return lacks_cell(record, place); };
    if (std::ranges::any_of(places, is_missing) && starts_like_a_total(record)) {
      if (Records rest(source, records.offset(), header.separator, false);
          next_filled(rest).empty()) {
        warn(record.front(), "looks like a total, and is skipped");
        continue;
      }
    }
    ++rows;
    mistakes.attempt([&] {
      auto row = wanted_cells(record, header, columns, places);
      if (counts_rows) {
        row.insert(row.begin() + static_cast<std::ptrdiff_t>(*numbered),
                   {Node::Kind::text, record.front().place, std::to_string(rows)});
      }
      take_row({std::move(row), transformed(optional_places, [&](auto place) {
                  return optional_cell(record, place);
                })});
    });
  }
  return warnings;
}

}  // namespace dapac
