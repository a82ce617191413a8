#include "adversary/secrecy/measures/columns.hpp"

namespace dapac {
namespace {

constexpr std::size_t bytes_per_page = 160;
constexpr std::size_t bytes_per_column = 10;

std::uint16_t offset_in_page(Symbol symbol) {
  return static_cast<std::uint16_t>(symbol.number % Columns::page_width);
}

Symbol page_of(Symbol symbol) { return {symbol.series, symbol.number - offset_in_page(symbol)}; }

/// Calls `visit(first symbol of a page, the terms in that page)`.
void for_each_page(std::span<const Symbol> terms, const auto& visit) {
  while (!terms.empty()) {
    const auto page = page_of(terms.front());
    const auto end =
        std::ranges::find_if(terms, [&](Symbol term) { return page_of(term) != page; });
    visit(page, std::span(terms.begin(), end));
    terms = {end, terms.end()};
  }
}

}  // namespace

std::optional<std::size_t> Line::highest() const {
  for (auto at = words.size(); at-- > 0;) {
    if (words[at] != 0) return 64 * at + 63 - static_cast<std::size_t>(std::countl_zero(words[at]));
  }
  return std::nullopt;
}

void PackedSum::add(std::span<const Column> other_starts, std::span<const Line> other_lines) {
  PackedSum fresh;
  std::size_t mine = 0;
  for (std::size_t at = 0; at < other_starts.size(); ++at) {
    while (mine < starts.size() && starts[mine] < other_starts[at]) ++mine;
    if (mine < starts.size() && starts[mine] == other_starts[at]) {
      lines[mine] ^= other_lines[at];
    } else {
      fresh.starts.push_back(other_starts[at]);
      fresh.lines.push_back(other_lines[at]);
    }
  }
  // The lines that it lacked are merged in from the top down.
  mine = starts.size();
  starts.resize(mine + fresh.starts.size());
  lines.resize(starts.size());
  for (auto to = starts.size(), left = fresh.starts.size(); left > 0;) {
    const bool is_mine = mine > 0 && starts[mine - 1] > fresh.starts[left - 1];
    const auto& from = is_mine ? *this : fresh;
    const auto at = is_mine ? --mine : --left;
    starts[--to] = from.starts[at];
    lines[to] = from.lines[at];
  }
}

void Columns::admit(const Sum& new_symbols) {
  for_each_page(new_symbols, [&](Symbol start, std::span<const Symbol> in_page) {
    auto& [columns, symbols] = pages_[start];
    const auto before = columns.size();
    // A new symbol takes the page's next free column, so sums that are packed already stay valid.
    for (const auto term : in_page) {
      columns.emplace_back(offset_in_page(term), symbols.size());
      symbols.push_back(offset_in_page(term));
    }
    std::ranges::inplace_merge(columns, columns.begin() + static_cast<std::ptrdiff_t>(before));
    bytes_ += (before == 0 ? bytes_per_page : 0) + (columns.size() - before) * bytes_per_column;
  });
}

PackedSum Columns::pack(const Sum& terms, Sum& new_symbols) const {
  PackedSum sum;
  for_each_page(terms, [&](Symbol start, std::span<const Symbol> in_page) {
    const auto page = pages_.find(start);
    const auto columns = page == pages_.end() ? std::span<const Entry>() : page->second.columns;
    std::array<Line, page_width / Line::width> lines{};
    for (const auto term : in_page) {
      const auto entry = std::ranges::lower_bound(columns, offset_in_page(term), {}, &Entry::first);
      if (entry == columns.end() || entry->first != offset_in_page(term)) {
        new_symbols.push_back(term);
      } else {
        lines[entry->second / Line::width].flip(entry->second % Line::width);
      }
    }
    for (std::size_t at = 0; at * Line::width < columns.size(); ++at) {
      if (!lines[at].highest()) continue;
      sum.starts.push_back({start.series, start.number + at * Line::width});
      sum.lines.push_back(lines[at]);
    }
  });
  return sum;
}

Symbol Columns::symbol_at(Column line_start, std::size_t bit) const {
  const auto offset = line_start.number % page_width;
  const Symbol page{line_start.series, line_start.number - offset};
  return {page.series, page.number + pages_.at(page).symbols[offset + bit]};
}

}  // namespace dapac
