#include "audit/eliminator.hpp"

#include "base/xor_fold.hpp"

namespace dapac {

void Eliminator::subtract_tails(PackedSum& sum, std::span<const Equation*> equations) {
  const auto starts_of = [](const Equation* equation) { return equation->tail_starts.get(); };
  if (!std::ranges::is_sorted(equations, {}, starts_of)) {
    std::ranges::sort(equations, {}, starts_of);
  }
  std::vector<const std::uint8_t*> tails;
  std::vector<Line> folded;
  for (auto next = equations.begin(); next != equations.end(); tails.clear()) {
    const auto& first = **next;
    for (; next != equations.end() && starts_of(*next) == starts_of(&first); ++next) {
      tails.push_back(reinterpret_cast<const std::uint8_t*>((*next)->tail.data()));
    }
    if (tails.size() > 1) {
      folded.resize(first.tail.size());
      xor_fold({reinterpret_cast<std::uint8_t*>(folded.data()), folded.size() * sizeof(Line)},
               tails);
    }
    sum.add(*first.tail_starts, tails.size() > 1 ? folded : first.tail);
  }
}

void Eliminator::reduce(PackedSum& sum, Used& used) const {
  for (; !sum.lines.empty(); sum.drop_last()) {
    const auto known = by_line_.find(sum.starts.back());
    const auto used_before = used.size();
    auto& head = sum.lines.back();
    auto bit = head.highest();
    for (; bit && known != by_line_.end() && known->second.places[*bit] != 0;
         bit = head.highest()) {
      head ^= used.emplace_back(&known->second.equations[known->second.places[*bit] - 1U])->head;
    }
    subtract_tails(sum, std::span(used).subspan(used_before));
    if (bit) return;
  }
}

void Eliminator::add_values(const Used& used, Bytes& value) {
  if (value.empty()) return;
  std::vector<const std::uint8_t*> parts{value.data()};
  for (const auto* equation : used) parts.push_back(equation->value.data());
  xor_fold(value, parts);
}

Sum Eliminator::remainder(const Sum& terms) const {
  Sum rest;
  Used used;
  auto sum = columns_.pack(terms, rest);
  for (reduce(sum, used); !sum.lines.empty(); reduce(sum, used)) {
    const auto bit = sum.lines.back().highest().value();
    rest.push_back(columns_.symbol_at(sum.starts.back(), bit));
    sum.lines.back().flip(bit);
  }
  std::ranges::sort(rest);
  return rest;
}

std::optional<Symbol> Eliminator::add(const Sum& terms, Bytes value) {
  Sum strangers;
  auto sum = columns_.pack(terms, strangers);
  if (!strangers.empty()) {
    columns_.admit(strangers);
    Sum none;
    const auto more = columns_.pack(strangers, none);
    sum.add(more.starts, more.lines);
  }
  Used used;
  reduce(sum, used);
  if (sum.lines.empty()) return std::nullopt;
  add_values(used, value);

  const auto start = sum.starts.back();
  const auto head = sum.lines.back();
  const auto bit = head.highest().value();
  sum.drop_last();
  auto& [equations, places] = by_line_[start];
  // A few lines of zeros are worth sharing a shape.
  const auto alike = std::ranges::find_if(equations, [&](const Equation& other) {
    return other.tail.size() >= sum.lines.size() &&
           other.tail.size() <= sum.lines.size() + sum.lines.size() / 4 &&
           std::ranges::includes(*other.tail_starts, sum.starts);
  });
  if (alike != equations.end()) sum.add(*alike->tail_starts, std::vector<Line>(alike->tail.size()));
  bytes_ += (equations.empty() ? sizeof(Pivots) : 0) + 2 * sizeof(Equation) + value.size() +
            sum.lines.size() * (sizeof(Line) + (alike == equations.end() ? sizeof(Column) : 0));
  auto starts = alike == equations.end() ? std::make_shared<const std::vector<Column>>(sum.starts)
                                         : alike->tail_starts;
  equations.push_back({head, std::move(starts), sum.lines, std::move(value)});
  places[bit] = static_cast<std::uint16_t>(equations.size());
  return columns_.symbol_at(start, bit);
}

std::optional<Bytes> Eliminator::solve(const Sum& terms) const {
  Sum strangers;
  Used used;
  auto sum = columns_.pack(terms, strangers);
  if (!strangers.empty()) return std::nullopt;
  reduce(sum, used);
  if (!sum.lines.empty()) return std::nullopt;
  Bytes value(used.front()->value.size(), 0);
  add_values(used, value);
  return value;
}

std::vector<Symbol> Eliminator::chunk_pivots() const {
  std::vector<Symbol> pivots;
  for (const auto& [start, in_line] : by_line_) {
    if (start.series != Series::none) break;
    for (const auto& equation : in_line.equations) {
      pivots.push_back(columns_.symbol_at(start, equation.head.highest().value()));
    }
  }
  std::ranges::sort(pivots);
  return pivots;
}

Sum Eliminator::sum_led_by(Symbol pivot) const {
  Sum sum;
  const auto alone = columns_.pack({pivot}, sum);
  const auto& [equations, places] = by_line_.at(alone.starts.at(0));
  const auto& equation = equations.at(places[alone.lines[0].highest().value()] - 1U);
  const auto unpack = [&](Column start, Line line) {
    while (const auto bit = line.highest()) {
      sum.push_back(columns_.symbol_at(start, *bit));
      line.flip(*bit);
    }
  };
  unpack(alone.starts[0], equation.head);
  for (std::size_t at = 0; at < equation.tail.size(); ++at) {
    unpack((*equation.tail_starts)[at], equation.tail[at]);
  }
  std::ranges::sort(sum);
  return sum;
}

}  // namespace dapac
