#pragma once

#include "analysis/sweep.hpp"
#include "base/text/terminal.hpp"

namespace dapac {

/// A heading, then a row for each point. A skipped point's row ends early, with the reason.
std::vector<Cells> sweep_rows(std::span<const SweepPoint> points);
/// A sentence for each mismatch.
std::vector<std::string> sweep_failures(std::span<const SweepPoint> points);

void describe_sweep(Terminal& out, std::span<const SweepPoint> points);

constexpr std::string_view sweep_key =
    "Each figure is measured, with its formula's value in brackets. L is one message. Randomness "
    "is what the "
    "servers hold for a retrieval. Theft is the most of one foreign message that a cheater gets in "
    "one retrieval, "
    "then in any number; an XOR of its chunks counts, as it does not in a run's `stolen`. Gain is "
    "the rate over naive's.";

}  // namespace dapac
