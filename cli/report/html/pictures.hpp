#pragma once

#include "base/text/markup.hpp"
#include "simulator/sweep/sweep.hpp"
#include "simulator/trace/summary.hpp"

// The pictures of a run, each drawn in a file of its own.
namespace dapac {

/// The excerpt has at least one flight.
Markup sequence_diagram(const TraceSetup& setup, const Excerpt& excerpt);
/// The paper's Tables I and II for the excerpt's requests, and the sums in which pads cancel.
Markup row_tables(const TraceSetup& setup, const Excerpt& excerpt);
/// A whole section, which is empty without groups.
Markup group_section(const Attributes& attributes, ServerSet public_attributes,
                     std::span<const GroupOutline> groups);
Markup theft_map(const TraceSetup& setup, const TraceSummary::StepSummary& step);
/// Against the number of a user's retrievals or, if nobody came twice, of guesses. It may be empty.
Markup accuracy_chart(const ObserverSummary& observer);

constexpr std::size_t most_mapped_messages = 32;

/// The sections with a sweep's charts: lines against K and N, or bars if it is of one system.
Markup sweep_charts(std::span<const SweepPoint> points);

/// The timeline has a response.
Markup response_chart(const Timeline& timeline);
/// Empty if no query ever waited.
Markup queue_chart(const Timeline& timeline, const TraceSetup& setup);

}  // namespace dapac
