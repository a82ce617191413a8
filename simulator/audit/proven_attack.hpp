#pragma once

#include "adversary/secrecy/attack_planner.hpp"
#include "simulator/search/player.hpp"
#include "simulator/trace/summary.hpp"

namespace dapac {

/// An attack whose answers XORed to the stored bytes, and which then leaked through the actors.
struct ProvenAttack {
  History history;
  /// A scenario that carries it out, with a step for each move, and expects what came of that.
  Scenario replay;
  std::vector<PlayedQuery> queries;
  /// For each answered row in turn, whether it goes into the XOR.
  Bits summed;
  /// Whether that XOR still has locks on it, for which the users hold the keys.
  bool is_locked = false;
  ChunkSum gain;
  std::string first_bytes;
  TraceSummary run;
};

struct RunResult;
/// Has the scenario expect what its run did, in proportions of a message so that any size passes.
void expect_results(Scenario& replay, const RunResult& run);

// Each gives nothing if real servers do not bear the attack out.

std::optional<ProvenAttack> prove_planned(const Scenario& base, const Deployment& deployment,
                                          const PlannedAttack& plan);
/// Takes a shrunk history, and works out which of its answers give what.
std::optional<ProvenAttack> prove_found(const Scenario& base, const Deployment& deployment,
                                        const History& history);

}  // namespace dapac
