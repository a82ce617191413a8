#pragma once

#include "base/text/terminal.hpp"
#include "simulator/sweep/sweep.hpp"

namespace dapac {

/// A heading, then a row for each point. A skipped point's row ends early, with the reason.
std::vector<Cells> sweep_rows(std::span<const SweepPoint> points);
/// A sentence for each mismatch.
std::vector<std::string> sweep_failures(std::span<const SweepPoint> points);

/// For the points of one scenario: a heading, and what each scheme costs in bytes and in time.
std::vector<Cells> price_rows(std::span<const SweepPoint> points);
constexpr std::string_view price_key =
    "one retrieval on the scenario's network and idle servers, without faults";
constexpr std::string_view price_caveat =
    "These prices include a defence against timing only if the scenario has one, and that can "
    "halve a capacity. An audit of the scenario says whether a scheme needs it.";

struct AdviceTable {
  std::string title;
  std::vector<Cells> rows;
};
/// For one comparison: the best safe scheme of each kind, by each measure that they have.
std::vector<AdviceTable> advice_tables(std::span<const SweepPoint> points);
/// A heading and a row for each comparison that `dapac design` beats, or nothing.
std::vector<Cells> better_design_rows(std::span<const SweepPoint> points);
constexpr std::string_view better_design_title =
    "Inside the paper's model, `dapac design` finds a higher rate than any of these";

/// A calculated number of bytes, which need not be whole.
std::string amount_text(double bytes);
std::string conditions_text(const Conditions& conditions);
/// `2`, or `1 < 2` for a scheme that withstands fewer servers than were asked for.
std::string withstands_text(const SweepPoint& point);
/// Whether the points are from a sweep that ran nothing.
bool is_calculated_only(std::span<const SweepPoint> points);
/// What the columns mean.
std::string sweep_key(std::span<const SweepPoint> points);
/// Names any schemes that have too little privacy, and any that ran with a virtual payload.
std::string sweep_caveats(std::span<const SweepPoint> points);

void describe_sweep(Terminal& out, std::span<const SweepPoint> points);
void describe_advice(Terminal& out, std::span<const SweepPoint> points, bool is_of_a_scenario);

}  // namespace dapac
