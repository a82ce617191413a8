#include "cli/input/text/spreadsheet.hpp"

#include <csv.h>

#include <algorithm>
#include <utility>

#include "cli/input/text/spelling.hpp"

namespace dapac {
namespace {

constexpr std::size_t most_rows_above_header = 100;

using Record = std::vector<Node>;

/// Reads one record at a time through libcsv, and adds where each field starts.
class Records {
 public:
  Records(const Source& source, std::size_t offset, char separator, bool strict)
      : source_(source), next_(offset) {
    csv_init(&parser_, strict ? CSV_STRICT | CSV_STRICT_FINI : 0);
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
      if (!field_start_ && text[next_] != ' ' && text[next_] != '\n') field_start_ = next_;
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
  return found;
}

/// The first row that names the most columns, under any separator.
Header find_header(const Source& source, const std::vector<std::string>& columns) {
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
      "names its own",
      in_quotes(best.missing.front()), joined(columns));
}

}  // namespace

void read_spreadsheet(const Source& source, const std::vector<std::string>& columns,
                      Mistakes& mistakes,
                      const std::function<void(std::span<const Node>)>& take_row) {
  const auto header = find_header(source, columns);
  std::vector<std::size_t> places;
  for (const auto& column : columns) {
    const auto cells = cells_named(header.cells, column, columns);
    if (cells.size() > 1) {
      header.cells[cells[1]].fail("two columns are headed {}; rename the one to ignore",
                                  in_quotes(column));
    }
    places.push_back(cells.front());
  }
  const auto is_blank = [](const Node& cell) { return cell.text.empty(); };
  Records records(source, header.end, header.separator, true);
  for (auto record = records.next(); !record.empty(); record = records.next()) {
    if (std::ranges::all_of(record, is_blank)) continue;
    mistakes.attempt([&] {
      if (record.size() > header.cells.size() &&
          !std::ranges::all_of(std::span(record).subspan(header.cells.size()), is_blank)) {
        record[header.cells.size()].fail(
            "this row has more fields than the header; a field that holds the separator goes in "
            "quotes");
      }
      Record row;
      for (std::size_t at = 0; at < places.size(); ++at) {
        if (places[at] >= record.size() || is_blank(record[places[at]])) {
          record[std::min(places[at], record.size() - 1)].fail("this row has no " +
                                                               in_quotes(columns[at]));
        }
        row.push_back(record[places[at]]);
      }
      take_row(row);
    });
  }
}

}  // namespace dapac
