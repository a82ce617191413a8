#include "audit/eliminator.hpp"

#include <iterator>

#include "protocol/xor_fold.hpp"

namespace dapac {

std::vector<const Bytes*> Eliminator::reduce(Sum& sum) const {
  std::vector<const Bytes*> values;
  Sum rest;
  while (!sum.empty()) {
    const auto known = by_pivot_.find(sum.back());
    if (known == by_pivot_.end()) break;
    rest.clear();
    std::ranges::set_symmetric_difference(sum, known->second.sum, std::back_inserter(rest));
    sum.swap(rest);
    values.push_back(&known->second.value);
  }
  return values;
}

std::optional<Symbol> Eliminator::add(Sum sum, Bytes value) {
  const auto subtracted = reduce(sum);
  if (sum.empty()) return std::nullopt;
  if (!value.empty()) {
    for (const auto* other : subtracted) xor_onto(value, *other);
  }
  const auto pivot = sum.back();
  by_pivot_.emplace(pivot, Equation{std::move(sum), std::move(value)});
  return pivot;
}

std::optional<Bytes> Eliminator::solve(Symbol symbol) const {
  Sum sum{symbol};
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

}  // namespace dapac
