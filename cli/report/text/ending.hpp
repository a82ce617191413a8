#pragma once

#include <map>
#include <span>

#include "actors/events/events.hpp"
#include "actors/events/secrecy_totals.hpp"
#include "adversary/privacy/measures/score.hpp"
#include "base/text/terminal.hpp"

namespace dapac {

/// How a run ended, from its result or from its trace.
struct Ending {
  std::span<const std::string> failures;
  std::span<const std::string> warnings;
  std::map<Outcome, std::uint64_t> outcomes;
  SecrecyTotals secrecy;
  std::span<const Observer> observers;
  std::span<const ObserverResult> scores;
  std::string_view fingerprint;
};

void describe_warnings(Terminal& out, std::span<const std::string> warnings);
/// The warnings, and then one line that can be quoted alone.
void describe_ending(Terminal& out, const Ending& ending);

}  // namespace dapac
