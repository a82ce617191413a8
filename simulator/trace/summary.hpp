#pragma once

#include <map>

#include "actors/events/histogram.hpp"
#include "actors/events/secrecy_totals.hpp"
#include "adversary/secrecy/measures/stolen_chunks.hpp"
#include "simulator/trace/excerpt.hpp"
#include "simulator/trace/observer_summary.hpp"
#include "simulator/trace/service.hpp"
#include "simulator/trace/timeline.hpp"

namespace dapac {

/// What a trace comes to: exact totals and a bounded sample, however long it is.
struct TraceSummary {
  struct Traffic {
    std::uint64_t queries = 0;
    std::uint64_t answers = 0;
    std::uint64_t refusals = 0;
    std::uint64_t lies = 0;
    std::uint64_t received_bytes = 0;
    std::uint64_t sent_bytes = 0;
  };
  struct StepSummary {
    std::uint64_t number = 0;
    /// Who did what.
    std::string title;
    /// Empty for a crowd.
    std::string user;
    std::uint64_t retrievals = 0;
    /// Empty if the trace ends first.
    std::string outcome;
    std::map<Outcome, std::uint64_t> outcomes;
    /// How many answers each liar spoilt.
    std::map<ServerId, std::uint64_t> lies;
    std::string rate;
    std::string stolen;
    std::uint64_t leaked_bytes = 0;
    std::vector<Policy> owned;
    std::vector<StolenChunks> loot;
    std::optional<Excerpt> excerpt;
  };

  explicit TraceSummary(const SavedValue& setup_event);
  /// Takes each event after the first.
  void add(const SavedValue& event);

  TraceSetup setup;
  std::uint64_t events = 1;
  Micros duration{};
  std::map<Outcome, std::uint64_t> outcomes;
  std::map<Refusal, std::uint64_t> refusals;
  std::map<DropCause, std::uint64_t> drops;
  std::uint64_t retries = 0;
  std::uint64_t failovers = 0;
  ByReplica<Traffic> servers;
  Histogram latency;
  Timeline timeline{setup.replicas.total()};
  /// Of the honest steps that take time: how many there are, and the one that went worst.
  std::uint64_t timed_steps = 0;
  std::optional<Service> worst_service;
  std::uint64_t honest_retrievals = 0;
  std::uint64_t honest_failures = 0;
  std::uint64_t wrong_decodings = 0;
  SecrecyTotals secrecy;
  std::uint64_t step_count = 0;
  /// The first few hundred.
  std::vector<StepSummary> steps;
  std::vector<ObserverSummary> observers;
  /// Unknown if the trace is cut off.
  std::optional<bool> passed;
  std::vector<std::string> failures;
  std::vector<std::string> warnings;
  std::string fingerprint;

 private:
  /// Of the server under this key of the event.
  Traffic& traffic_at(const SavedValue& event, std::string_view key);
  void add_message(const SavedValue& event);
  void add_done(const SavedValue& event);
  void add_lie(const SavedValue& event);
  void add_step(const SavedValue& event);
  void add_result(const SavedValue& event);
  ObserverSummary& observer_of(const SavedValue& event);
  StepSummary* current_step() {
    return steps.size() == step_count && step_count > 0 ? &steps.back() : nullptr;
  }

  std::uint64_t audited_steps_ = 0;
  std::uint64_t step_retrievals_ = 0;
  bool under_attack_ = false;
  bool tests_secrecy_ = false;
  std::vector<Excerpt::Downtime> open_downtimes_;
  std::optional<Service> service_;
  FailureFinder failure_finder_;
};

/// Starts `summary` at a trace's first event, and adds each later one to it.
void add_to_summary(std::optional<TraceSummary>& summary, const SavedValue& event);

}  // namespace dapac
