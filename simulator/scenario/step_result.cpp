#include "simulator/scenario/step_result.hpp"

#include <algorithm>
#include <stdexcept>

namespace dapac {
namespace {

template <auto Member>
Fraction member(const StepResult& step, std::uint64_t /*message_bytes*/) {
  const auto value = step.*Member;
  if constexpr (std::is_same_v<decltype(value), const Fraction>) {
    return value;
  } else if constexpr (std::is_same_v<decltype(value), const Micros>) {
    return {static_cast<std::uint64_t>(value.count()), 1};
  } else {
    return {value, 1};
  }
}

Fraction leaked_messages(const StepResult& step, std::uint64_t message_bytes) {
  return {step.leaked_bytes, message_bytes};
}

constexpr auto figure_table = std::to_array<StepFigure>({
    {"rate", FigureKind::ratio, member<&StepResult::rate>},
    {"equations", FigureKind::count, member<&StepResult::equations>},
    {"pads", FigureKind::count, member<&StepResult::pads>},
    {"download_bytes", FigureKind::bytes, member<&StepResult::download_bytes>},
    {"upload_bytes", FigureKind::bytes, member<&StepResult::upload_bytes>},
    {"wire_bytes", FigureKind::bytes, member<&StepResult::wire_bytes>},
    {"read_bytes", FigureKind::bytes, member<&StepResult::read_bytes>},
    {"retries", FigureKind::count, member<&StepResult::retries>},
    {"leaked_bytes", FigureKind::bytes, member<&StepResult::leaked_bytes>},
    {"stolen", FigureKind::proportion, member<&StepResult::stolen>},
    {"stolen_bytes", FigureKind::bytes, member<&StepResult::stolen_bytes>},
    {"elapsed_us", FigureKind::duration, member<&StepResult::elapsed>},
    {"checked_rows", FigureKind::count, member<&StepResult::checked_rows>},
    {"exposed_file_bytes", FigureKind::bytes, member<&StepResult::exposed_file_bytes>},
    {"leaked_messages", FigureKind::ratio, leaked_messages},
});

}  // namespace

std::span<const StepFigure> step_figures() { return figure_table; }

const StepFigure& step_figure(std::string_view key) {
  const auto* found = std::ranges::find(figure_table, key, &StepFigure::key);
  if (found == figure_table.end()) throw std::logic_error("a step has no such figure");
  return *found;
}

}  // namespace dapac
