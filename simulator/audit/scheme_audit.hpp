#pragma once

#include "adversary/measures/privacy.hpp"
#include "simulator/audit/proven_attack.hpp"
#include "simulator/audit/verdict.hpp"
#include "simulator/search/search.hpp"

namespace dapac {

/// All that `dapac audit` says of a system. docs/results.md defines each figure.
struct SchemeAudit {
  Fraction rate;
  std::uint64_t key_bytes = 0;
  std::vector<Privacy> privacy;
  std::optional<Coalition> smallest_coalition;
  Fraction honest_leak;
  Fraction cheater_leak;
  WorstTheft theft;
  /// Whether `theft.one_retrieval` reaches what no strategy can pass.
  bool one_retrieval_is_exact = false;
  /// A user who differs from a message only at one of these servers can get all of it.
  ServerSet guards_nothing{};
  std::optional<ProvenAttack> attack;
  /// Flaws that may leak more than the figures say, so that finding no attack proves nothing.
  std::vector<std::string> flaws_left_out;
  std::uint64_t checked_rows = 0;
  SearchResult search;
  /// How many values each attribute had in the search.
  std::vector<std::size_t> searched_sizes;
  /// Whether the search played fewer histories than usual, because the system is large.
  bool search_was_short = false;
  /// Where real servers did not do as the audit holds that they do.
  std::vector<std::string> faults;

  Verdict verdict;
};

/// Takes the scenario's attributes, scheme, flaws and first user. Throws `OutOfReach`.
SchemeAudit audit_scheme(const Scenario& system, const std::vector<Coalition>& coalitions,
                         const SearchPlan& search_plan, const ProgressHook& progress = {});

}  // namespace dapac
