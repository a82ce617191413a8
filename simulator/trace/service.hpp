#pragma once

#include <optional>
#include <string>
#include "simulator/scenario/bottleneck.hpp"
#include "simulator/trace/trace_setup.hpp"

namespace dapac {

/// How well one step served its users, from its `step` and `result` events.
struct Service {
  explicit Service(const SavedValue& step_event);

  /// Returns false if the step measured no time, or an earlier release did not record it.
  bool add_result(const TraceSetup& setup, const SavedValue& event);

  /// Whether its times may tell more than the latency of the network.
  [[nodiscard]] bool takes_time(const TraceSetup& setup) const {
    return is_scheduled || !setup.cores.empty() || bottleneck || retries + failovers > 0;
  }
  [[nodiscard]] bool is_worse_than(const Service& other) const {
    return std::pair(failures, mean) > std::pair(other.failures, other.mean);
  }

  std::uint64_t step;
  bool is_scheduled;
  Micros warmup{};
  std::uint64_t retrievals = 0;
  std::uint64_t failures = 0;
  std::uint64_t retries = 0;
  std::optional<double> offered;
  Micros mean{};
  Micros p99{};
  Micros longest{};
  std::optional<Bottleneck> bottleneck;
  std::uint64_t failovers = 0;

  struct MachineLoad {
    ServerId server{};
    Replica replica{};
    double busy = 0;
    std::uint64_t work_bytes = 0;
    std::uint64_t longest_queue = 0;
  };
  /// For each replica of each server.
  std::vector<MachineLoad> loads;

  /// That of the bottleneck if its cores are that, and otherwise the busiest.
  [[nodiscard]] MachineLoad limiting_load() const;
};

}  // namespace dapac
