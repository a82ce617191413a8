#pragma once

#include <condition_variable>
#include <mutex>

#include "simulator/swarm/swarm.hpp"

namespace dapac {

/// Hands out a swarm's runs, to local jobs and to workers alike, and delivers each result once and
/// in order. Only so many runs may be ahead of the oldest unfinished one, which keeps memory flat.
class RunQueue {
 public:
  using Handler = std::function<void(FinishedRun&)>;

  /// `deliver` is called for one run at a time. With `fail_fast`, the first run that fails is the
  /// last.
  RunQueue(const Swarm& swarm, Handler deliver, bool fail_fast);

  /// From now on `record` sees each run as soon as it is handed in.
  void record_with(Handler record) { record_ = std::move(record); }
  /// Gives runs that were done before, in order, and then nothing.
  using StoredSource = std::function<std::optional<FinishedRun>()>;
  /// Those runs are not handed out. Each is fetched only when its turn is near.
  void take_stored_from(StoredSource source);
  void allow_ahead(std::uint64_t runs);

  /// Up to `most` runs of one scenario that nobody has had. It does not wait.
  std::vector<RunNumber> take_fresh(const std::function<std::size_t(std::size_t scenario)>& most);
  /// The first run that was given back, if `wanted` accepts it.
  std::optional<RunNumber> take_returned(const std::function<bool(RunNumber)>& wanted);
  /// Waits for a run of either kind. Nothing once the swarm is over.
  std::optional<RunNumber> wait_for_run();

  /// Returns false for a second result of one run, which is dropped.
  bool hand_in(FinishedRun run, bool worth_recording = true);
  void give_back(RunNumber number);

  /// Ends the swarm early. The first `failure` is kept for `finish`.
  void halt(const std::exception_ptr& failure = nullptr);
  [[nodiscard]] bool is_over();
  /// Whether every run that was wanted has been delivered.
  [[nodiscard]] bool is_complete();
  [[nodiscard]] std::uint64_t fresh_count();
  /// Runs `action` while no run is being delivered.
  void exclusively(const std::function<void()>& action);
  /// Throws the failure, if any, or delivers the runs that finished after one that never did.
  void finish();

 private:
  void add_waiting(FinishedRun run);
  void end_at_failure(const FinishedRun& run);
  /// Delivers what is due, and fetches the stored runs that are then near enough.
  void advance();
  [[nodiscard]] bool has_fresh();
  [[nodiscard]] bool over() const { return halted_ || delivered_ >= end_; }

  const Swarm& swarm_;
  Handler deliver_;
  Handler record_;
  bool fail_fast_;
  std::uint64_t end_ = swarm_.runs.size();
  std::mutex mutex_;
  std::condition_variable changed_;
  std::uint64_t most_ahead_;
  std::uint64_t next_fresh_ = 0;
  std::uint64_t delivered_ = 0;
  std::set<RunNumber> returned_;
  std::map<RunNumber, FinishedRun> waiting_;
  StoredSource stored_source_;
  std::optional<FinishedRun> next_stored_;
  bool halted_ = false;
  std::exception_ptr failure_;
};

/// Works through the queue with the swarm's jobs until it is over, or `options.stop` is set.
/// `meanwhile`, if any, runs on the calling thread, and must return once the queue is over.
void run_locally(const Swarm& swarm, RunQueue& queue, const RunOptions& options,
                 const std::function<void()>& meanwhile = {});

}  // namespace dapac
