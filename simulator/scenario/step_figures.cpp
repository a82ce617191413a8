#include "simulator/scenario/step_figures.hpp"

#include <unordered_map>

namespace dapac {

namespace {

constexpr std::size_t bytes_in_rows() {
  std::size_t bytes = 0;
  for (const auto& figure : step_figures) {
    bytes += std::visit([](auto member) { return sizeof(StepFigures{}.*member); }, figure.member);
  }
  return bytes;
}
static_assert(bytes_in_rows() == sizeof(StepFigures), "each member needs a row in step_figures");

Fraction as_fraction(Fraction value) { return value; }
Fraction as_fraction(std::uint64_t count) { return {count, 1}; }
Fraction as_fraction(Micros time) { return {static_cast<std::uint64_t>(time.count()), 1}; }

void assign(Fraction& member, Fraction value) { member = value; }
void assign(std::uint64_t& member, Fraction value) { member = value.numerator(); }
void assign(Micros& member, Fraction value) { member = Micros(value.numerator()); }

}  // namespace

Fraction StepFigure::of(const StepFigures& step) const {
  return std::visit([&](auto place) { return as_fraction(step.*place); }, member);
}

void StepFigure::set(StepFigures& step, Fraction value) const {
  std::visit([&](auto place) { assign(step.*place, value); }, member);
}

std::optional<std::size_t> figure_number(std::string_view key) {
  // A merge asks this for each figure of each run.
  static const auto numbers = [] {
    std::unordered_map<std::string_view, std::size_t> by_key;
    for (const auto& figure : step_figures) by_key.emplace(figure.key, by_key.size());
    return by_key;
  }();
  const auto found = numbers.find(key);
  return found == numbers.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace dapac
