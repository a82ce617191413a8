#include "audit/eliminator.hpp"

#include <bit>

#include "base/xor_fold.hpp"

namespace dapac {
namespace {

constexpr std::uint64_t block_width = 64;

Symbol block_start(Symbol symbol) {
  return {symbol.series, symbol.number / block_width * block_width};
}
std::uint64_t block_bit(Symbol symbol) { return std::uint64_t{1} << symbol.number % block_width; }

}  // namespace

Symbol Eliminator::leader(const Blocks& sum) {
  const auto& [first, present] = sum.back();
  return {first.series,
          first.number + block_width - 1 - static_cast<std::uint64_t>(std::countl_zero(present))};
}

void Eliminator::subtract(Blocks& sum, const Blocks& other, Blocks& scratch) {
  scratch.clear();
  // Both end in the same block, so `mine` never runs out.
  auto mine = sum.begin();
  for (auto block : other) {
    while (mine->first < block.first) scratch.push_back(*mine++);
    if (mine->first == block.first) block.present ^= (mine++)->present;
    if (block.present != 0) scratch.push_back(block);
  }
  sum.swap(scratch);
}

std::vector<const Bytes*> Eliminator::reduce(Blocks& sum) const {
  std::vector<const Bytes*> values;
  Blocks scratch;
  while (!sum.empty()) {
    const auto known = by_pivot_.find(leader(sum));
    if (known == by_pivot_.end()) break;
    subtract(sum, known->second.sum, scratch);
    values.push_back(&known->second.value);
  }
  return values;
}

Eliminator::Blocks Eliminator::blocks_of(const Sum& terms) {
  Blocks sum;
  for (const auto term : terms) {
    if (sum.empty() || sum.back().first != block_start(term)) sum.push_back({block_start(term)});
    sum.back().present |= block_bit(term);
  }
  return sum;
}

Sum Eliminator::remainder(const Sum& terms) const {
  Sum rest;
  auto sum = blocks_of(terms);
  for (reduce(sum); !sum.empty(); reduce(sum)) {
    sum.back().present ^= block_bit(rest.emplace_back(leader(sum)));
    if (sum.back().present == 0) sum.pop_back();
  }
  std::ranges::reverse(rest);
  return rest;
}

std::optional<Symbol> Eliminator::add(const Sum& terms, Bytes value) {
  auto sum = blocks_of(terms);
  const auto subtracted = reduce(sum);
  if (sum.empty()) return std::nullopt;
  if (!value.empty()) {
    for (const auto* other : subtracted) xor_onto(value, *other);
  }
  const auto pivot = leader(sum);
  by_pivot_.emplace(pivot, Equation{std::move(sum), std::move(value)});
  return pivot;
}

std::optional<Bytes> Eliminator::solve(const Sum& terms) const {
  auto sum = blocks_of(terms);
  const auto parts = reduce(sum);
  if (!sum.empty()) return std::nullopt;
  Bytes value(parts.front()->size(), 0);
  for (const auto* part : parts) xor_onto(value, *part);
  return value;
}

std::vector<Symbol> Eliminator::chunk_pivots() const {
  std::vector<Symbol> pivots;
  for (const auto& [pivot, equation] : by_pivot_) {
    if (pivot.series != Series::none) break;
    pivots.push_back(pivot);
  }
  return pivots;
}

Sum Eliminator::sum_led_by(Symbol pivot) const {
  Sum sum;
  for (auto [first, present] : by_pivot_.at(pivot).sum) {
    for (; present != 0; present &= present - 1) {
      sum.push_back(
          {first.series, first.number + static_cast<std::uint64_t>(std::countr_zero(present))});
    }
  }
  return sum;
}

}  // namespace dapac
