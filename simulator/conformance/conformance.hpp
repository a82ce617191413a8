#pragma once

#include "simulator/programs/role.hpp"
#include "simulator/search/search.hpp"

namespace dapac {

class ProgramPool;

/// The first history in which a program did not do as dapac's server does.
struct ProgramDifference {
  ProgramFault fault;
  /// As small as it could be made. It passes with dapac's own servers.
  Scenario replay;
  /// If not, it showed only in a process that had played other histories.
  bool comes_again = true;
};

/// What came of playing histories against the programs for servers.
struct Conformance {
  /// Such as `server a1`.
  std::vector<std::string> parts;
  /// Up to and with the first that shows a difference.
  std::uint64_t histories = 0;
  /// How many of those are not random, if none shows one.
  std::uint64_t cases = 0;
  /// In those that show none.
  std::uint64_t replies = 0;
  std::uint64_t crashes = 0;
  /// How many of the histories had the audited numbers of values.
  std::uint64_t full_size_histories = 0;
  /// Without replicas, no query has a route, so the rules for routes go untested.
  bool had_replicas = false;
  std::optional<ProgramDifference> difference;
};

/// Plays the cases of the test vectors and then random histories, each as a run. The servers have
/// no flaw. The result does not depend on the jobs.
Conformance test_conformance(const System& system, ProgramPool& programs, const SearchPlan& plan,
                             const ProgressHook& progress = {});

}  // namespace dapac
