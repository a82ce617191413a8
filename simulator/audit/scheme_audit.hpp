#pragma once

#include "adversary/privacy/measures/exposure.hpp"
#include "adversary/privacy/measures/privacy.hpp"
#include "adversary/secrecy/measures/independence.hpp"
#include "simulator/audit/proof.hpp"
#include "simulator/audit/proven_attack.hpp"
#include "simulator/audit/verdict.hpp"
#include "simulator/conformance/conformance.hpp"
#include "simulator/search/search.hpp"

namespace dapac {

/// What one audited set of servers knows of a population.
struct SetExposure {
  ServerSet servers{};
  Exposure verified;
  /// With the contents of any number of queries too. Nothing if the client is faulty.
  std::optional<Exposure> ever;
};

/// All that `dapac audit` says of a system. docs/results.md defines each figure.
struct SchemeAudit {
  Fraction rate;
  std::uint64_t key_bytes = 0;
  std::vector<Privacy> privacy;
  /// The smallest set of servers that learns anything, and what it learns.
  std::optional<Privacy> smallest_coalition;
  /// Each learns something, and no part of it does. Nothing if they could not be found.
  std::optional<std::vector<ServerSet>> leaking_sets;
  /// It may be null. If not, `exposure` has an entry for each of `privacy`.
  std::shared_ptr<const Population> population;
  std::vector<SetExposure> exposure;
  /// The verdict is on every set of up to this many servers. With 0, it is on those of `privacy`.
  std::size_t collusion = 0;
  /// Whether its queries are unlike those that the figures of privacy are for.
  bool client_is_faulty = false;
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
  /// No verdict covers a server that lies.
  ServerSet liars_left_out{};
  /// Empty unless secrecy is proved.
  Proof proof;
  std::uint64_t checked_rows = 0;
  Independence independence;
  SearchResult search;
  /// How many of its histories had the audited numbers of values, and what the others had.
  std::uint64_t full_size_histories = 0;
  std::vector<std::size_t> searched_sizes;
  /// These are played at the audited size too, and are not among the random ones.
  std::uint64_t scripted_histories = 0;
  /// Whether the search played fewer histories than usual, because the system is large.
  bool search_was_short = false;
  /// Where real servers did not do as the audit holds that they do.
  std::vector<std::string> faults;

  Verdict verdict;
  /// Of any outside programs for the servers. The verdict is on the scheme alone.
  std::optional<Conformance> conformance;
};

/// Whom an audit of a system is about.
struct AuditRequest {
  /// The sets of servers whose knowledge of the users it judges.
  std::vector<Coalition> coalitions;
  /// And every set of up to this many servers.
  std::size_t collusion = 0;
  /// The user who carries out any attack.
  NamedUser cheater{"mallory", Policy{0}};
  /// The servers that lie in the scenario from which the system comes.
  ServerSet liars{};
  std::shared_ptr<const Population> population{};
  /// Of the scenario from which the system comes.
  Timing timing{};
};

/// Throws `OutOfReach`.
SchemeAudit audit_scheme(const System& system, const AuditRequest& request,
                         const SearchPlan& search_plan, const ProgressHook& progress = {});

}  // namespace dapac
