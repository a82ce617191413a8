#pragma once

#include "actors/simulation.hpp"
#include "base/progress.hpp"
#include "simulator/runner/results.hpp"
#include "simulator/trace/tracer.hpp"

namespace dapac {

class ProgramPool;

/// Which warnings fail a run. In a swarm, those that depend on chance are judged over all seeds.
enum class Strictness : std::uint8_t { none, alone, in_a_swarm };

/// Takes the lines of observers' views and, apart from those, each policy that a holder comes to
/// have.
struct ViewRequest {
  std::function<void(ObserverId, const Sighting&)> take_sighting;
  std::function<void(Micros, Holder, const std::string& user, Policy)> take_truth;
};

struct RunOptions {
  Seed seed{};
  Transport transport = Transport::sim;
  std::optional<TraceRequest> trace{};
  /// Asked at the start of each run for a second trace, from which that run's log is made.
  std::function<TraceRequest(const Scenario&, Seed)> log{};
  std::optional<ViewRequest> views{};
  Strictness strict = Strictness::none;
  bool keep_messages = false;
  bool keep_loot = false;
  /// Has the byte check take all rows whole, whatever that costs.
  bool check_every_byte = false;
  /// How many threads one run may keep busy.
  std::size_t threads = 1;
  /// A run is cut short if the equations of its secrecy checker take more bytes than this.
  std::uint64_t equation_room = UINT64_MAX;
  /// So is one that finds the whole process larger than this.
  std::uint64_t process_bytes = UINT64_MAX;
  ProgressHook progress{};
  const std::atomic<bool>* stop = nullptr;
  /// The outside programs that take part, if any.
  ProgramPool* programs = nullptr;

  /// For long work: shows its progress, and throws `Interrupted` if it should stop.
  void report_progress(std::string_view what, std::uint64_t done, std::uint64_t total) const {
    if (stop != nullptr && *stop) throw Interrupted();
    if (progress) progress(what, done, total);
  }
};

/// An actor's failure is among the result's failures. Throws `Interrupted`, and what the
/// trace's sink throws.
RunResult run_scenario(const Scenario& scenario, const RunOptions& options,
                       const Database& database);
RunResult run_scenario(const Scenario& scenario, const RunOptions& options);

/// Each user gets the next word, in the order in which they first take part.
inline Random holder_ids(Seed seed) { return Random(seeded_key(seed, "holder ids")); }
inline Owner owner_of(Seed seed) { return Owner(seeded_key(seed, "owner")); }

/// The scenario's files, or random messages from the seed; signed, if it asks for that.
Database build_database(const Scenario& scenario, const RunOptions& options);

}  // namespace dapac
