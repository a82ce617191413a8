#include "adversary/secrecy/measures/eliminator.hpp"

#include <bit>
#include <numeric>

#include "base/xor_fold.hpp"

namespace dapac {

Eliminator::Places Eliminator::Pivots::subtract_heads(Line& head) const {
  Places chosen;
  for (auto word = head.words.size(); word-- > 0;) {
    // Only this word decides which heads to take, so the rest of the line is updated once, after
    // all of them are chosen.
    auto left = head.words[word];
    Line taken;
    while (left != 0) {
      const auto place = places[64 * word + 63 - static_cast<std::size_t>(std::countl_zero(left))];
      if (place == 0) break;
      chosen.push_back(static_cast<std::uint16_t>(place - 1));
      left ^= leads[place - 1U];
      taken ^= heads[place - 1U];
    }
    head ^= taken;
    // The leading bit has no pivot, so the reduction ends here.
    if (left != 0) break;
  }
  return chosen;
}

void Eliminator::Pivots::subtract_tails(const Places& chosen, PackedSum& sum) const {
  // A counting sort by layout.
  std::vector<std::size_t> ends(layouts.size() + 1);
  for (const auto place : chosen) ++ends[tails[place].layout + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<const std::uint8_t*> sorted(chosen.size());
  for (const auto place : chosen) {
    sorted[ends[tails[place].layout]++] =
        reinterpret_cast<const std::uint8_t*>(tails[place].lines.data());
  }
  // Placing the tails has moved each `ends[layout]` from the start of its range to the end.
  std::vector<Line> folded;
  for (std::size_t layout = 0, first = 0; layout < layouts.size(); first = ends[layout++]) {
    if (first == ends[layout]) continue;
    folded.resize(layouts[layout].size());
    xor_fold({reinterpret_cast<std::uint8_t*>(folded.data()), folded.size() * sizeof(Line)},
             std::span(sorted).subspan(first, ends[layout] - first));
    sum.add(layouts[layout], folded);
  }
}

void Eliminator::Pivots::for_each_line(Column start, std::size_t bit, const auto& visit) const {
  const auto& tail = tails.at(places[bit] - 1U);
  visit(start, heads[places[bit] - 1U]);
  for (std::size_t at = 0; at < tail.lines.size(); ++at) {
    visit(layouts[tail.layout][at], tail.lines[at]);
  }
}

void Eliminator::reduce(PackedSum& sum, Values& values) const {
  // An equation has no column above its pivot, so a line that is cleared stays clear.
  for (; !sum.lines.empty(); sum.drop_last()) {
    if (const auto known = by_line_.find(sum.starts.back()); known != by_line_.end()) {
      const auto& pivots = known->second;
      const auto chosen = pivots.subtract_heads(sum.lines.back());
      pivots.subtract_tails(chosen, sum);
      // Either every equation has a value or none has.
      if (!pivots.tails[0].value.empty()) {
        for (const auto place : chosen) values.push_back(pivots.tails[place].value.data());
      }
    }
    if (sum.lines.back().highest()) return;
  }
}

Sum Eliminator::remainder(const Sum& terms) const {
  Sum rest;
  Values used;
  auto sum = columns_.pack(terms, rest);
  // `reduce` stops at the first column without a pivot. That one is set aside, so that the columns
  // below it are reduced too.
  for (reduce(sum, used); !sum.lines.empty(); reduce(sum, used)) {
    const auto bit = sum.lines.back().highest().value();
    rest.push_back(columns_.symbol_at(sum.starts.back(), bit));
    sum.lines.back().flip(bit);
  }
  std::ranges::sort(rest);
  return rest;
}

bool Eliminator::mentions(const Sum& terms) const {
  Sum new_symbols;
  columns_.pack(terms, new_symbols);
  return new_symbols.size() < terms.size();
}

std::optional<Symbol> Eliminator::add(const Sum& terms, Bytes value) {
  Sum new_symbols;
  auto sum = columns_.pack(terms, new_symbols);
  if (!new_symbols.empty()) {
    columns_.admit(new_symbols);
    Sum none;
    const auto more = columns_.pack(new_symbols, none);
    sum.add(more.starts, more.lines);
  }
  // Values are only listed during the reduction, so a redundant equation costs no XOR of
  // bytes.
  Values used{value.data()};
  reduce(sum, used);
  if (sum.lines.empty()) return std::nullopt;
  xor_fold(value, used);
  value_bytes_ = value.size();

  const auto start = sum.starts.back();
  const auto head = sum.lines.back();
  const auto bit = head.highest().value();
  sum.drop_last();
  auto& pivots = by_line_[start];
  if (pivots.heads.empty()) bytes_ += sizeof(Pivots);
  // Lines of zeros are worth sharing a layout.
  auto layout = std::ranges::find_if(pivots.layouts, [&](const std::vector<Column>& starts) {
    return starts.size() >= sum.starts.size() && starts.size() <= 2 * sum.starts.size() &&
           std::ranges::includes(starts, sum.starts);
  });
  if (layout == pivots.layouts.end()) {
    layout = pivots.layouts.insert(layout, sum.starts);
    bytes_ += layout->size() * sizeof(Column);
  }
  // Adding zeros gives the tail a line at each of the layout's starts, as `subtract_tails` needs.
  sum.add(*layout, std::vector<Line>(layout->size()));
  bytes_ += 2 * (sizeof(Line) + sizeof(Tail)) + value.size() + sum.lines.size() * sizeof(Line);
  pivots.heads.push_back(head);
  pivots.leads.push_back(head.words[bit / 64]);
  pivots.tails.push_back(
      {static_cast<std::size_t>(layout - pivots.layouts.begin()), sum.lines, std::move(value)});
  pivots.places[bit] = static_cast<std::uint16_t>(pivots.heads.size());
  return columns_.symbol_at(start, bit);
}

std::optional<Bytes> Eliminator::solve(const Sum& terms) const {
  Sum new_symbols;
  Values used;
  auto sum = columns_.pack(terms, new_symbols);
  if (!new_symbols.empty()) return std::nullopt;
  reduce(sum, used);
  if (!sum.lines.empty()) return std::nullopt;
  Bytes value(value_bytes_);
  xor_fold(value, used);
  return value;
}

std::vector<Symbol> Eliminator::chunk_pivots() const {
  // A pivot is its equation's highest column, and chunks lie below all randomness. So these
  // equations hold nothing but chunks.
  std::vector<Symbol> pivots;
  for (const auto& [start, in_line] : by_line_) {
    if (start.series != Series::none) break;
    for (const auto& head : in_line.heads) {
      pivots.push_back(columns_.symbol_at(start, head.highest().value()));
    }
  }
  std::ranges::sort(pivots);
  return pivots;
}

// Free columns get random marks, and each pivot the mark that makes its equation's marks cancel.
// A solved chunk depends on no free column, so its mark is zero.
std::vector<Symbol> Eliminator::likely_solved() const {
  using Marks = std::array<std::uint16_t, Line::width>;
  std::map<Column, Marks> marks;
  const auto marks_of = [&](Column start) -> Marks& {
    const auto [found, is_new] = marks.try_emplace(start);
    auto* bytes = reinterpret_cast<std::uint8_t*>(found->second.data());
    if (is_new) fill_with_stream(Key{}, {start.number, 0}, {bytes, sizeof(Marks)});
    return found->second;
  };
  std::vector<Symbol> likely;
  for (const auto& [own_start, pivots] : by_line_) {
    if (own_start.series != Series::none) break;
    for (std::size_t pivot = 0; pivot < Line::width; ++pivot) {
      if (pivots.places[pivot] == 0) continue;
      std::uint16_t total = 0;
      pivots.for_each_line(own_start, pivot, [&](Column start, const Line& line) {
        line.for_each_one(
            [&, &in_line = marks_of(start)](std::size_t bit) { total ^= in_line[bit]; });
      });
      // `total` includes the pivot's own random mark, so this leaves the XOR of the other columns'
      // marks. Those columns are lower, and their marks are final by now.
      auto& mark = marks_of(own_start)[pivot];
      mark ^= total;
      if (mark == 0) likely.push_back(columns_.symbol_at(own_start, pivot));
    }
  }
  std::ranges::sort(likely);
  return likely;
}

Sum Eliminator::sum_led_by(Symbol pivot) const {
  Sum sum;
  const auto alone = columns_.pack({pivot}, sum);
  const auto& pivots = by_line_.at(alone.starts.at(0));
  pivots.for_each_line(
      alone.starts[0], alone.lines[0].highest().value(), [&](Column start, const Line& line) {
        line.for_each_one([&](std::size_t bit) { sum.push_back(columns_.symbol_at(start, bit)); });
      });
  std::ranges::sort(sum);
  return sum;
}

}  // namespace dapac
