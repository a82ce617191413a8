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

struct AdviceTable {
  std::string title;
  std::vector<Cells> rows;
};
/// For the points of one system: the best safe scheme of each kind, by each measure that they have.
std::vector<AdviceTable> advice_tables(std::span<const SweepPoint> points, std::size_t collusion);
/// Names any schemes that have no privacy, and any that ran with a virtual payload.
std::string sweep_caveats(std::span<const SweepPoint> points);
void describe_sweep(Terminal& out, std::span<const SweepPoint> points);

constexpr std::string_view sweep_key =
    "Each figure is measured, with its formula's value in brackets. L is one message. Gain is the "
    "rate over naive's. Keys are downloaded too, and the rate leaves them out. Randomness is what "
    "the servers hold for a retrieval. Theft is the most of one foreign message that a cheater "
    "gets in one retrieval, then in any number; an XOR of its chunks counts, as it does not in a "
    "run's `stolen`.";

}  // namespace dapac
