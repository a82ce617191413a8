#include "simulator/swarm/run_queue.hpp"

#include <thread>

namespace dapac {
namespace {

constexpr std::size_t most_ahead_per_job = 64;

}  // namespace

RunQueue::RunQueue(const Swarm& swarm, Handler deliver, bool fail_fast)
    : swarm_(swarm),
      deliver_(std::move(deliver)),
      fail_fast_(fail_fast),
      most_ahead_(most_ahead_per_job * swarm.jobs) {}

void RunQueue::allow_ahead(std::uint64_t runs) {
  const std::scoped_lock lock(mutex_);
  most_ahead_ = most_ahead_per_job * swarm_.jobs + runs;
  advance();
}

void RunQueue::take_stored_from(StoredSource source) {
  const std::scoped_lock lock(mutex_);
  stored_source_ = std::move(source);
  next_stored_ = stored_source_();
  advance();
}

void RunQueue::end_at_failure(const FinishedRun& run) {
  if (fail_fast_ && !run.result.passed()) end_ = std::min(end_, raw(run.number) + 1);
}

void RunQueue::add_waiting(FinishedRun run) {
  end_at_failure(run);
  const auto number = run.number;
  waiting_.emplace(number, std::move(run));
}

void RunQueue::advance() {
  while (delivered_ < end_) {
    if (const auto due = waiting_.extract(as<RunNumber>(delivered_))) {
      ++delivered_;
      deliver_(due.mapped());
      // Its delivery may have failed it.
      end_at_failure(due.mapped());
    } else if (next_stored_ && raw(next_stored_->number) <= delivered_ + most_ahead_) {
      add_waiting(std::move(*next_stored_));
      next_stored_ = stored_source_();
    } else {
      break;
    }
  }
  changed_.notify_all();
}

bool RunQueue::has_fresh() {
  // A resumed swarm has some results before it hands anything out.
  next_fresh_ = std::max(next_fresh_, delivered_);
  while (waiting_.contains(as<RunNumber>(next_fresh_))) ++next_fresh_;
  return !halted_ && next_fresh_ < end_ && next_fresh_ - delivered_ < most_ahead_;
}

std::vector<RunNumber> RunQueue::take_fresh(const std::function<std::size_t(std::size_t)>& most) {
  const std::scoped_lock lock(mutex_);
  std::vector<RunNumber> runs;
  if (!has_fresh()) return runs;
  const auto scenario = swarm_.runs.scenario_of(as<RunNumber>(next_fresh_));
  const auto wanted = most(scenario);
  while (runs.size() < wanted && has_fresh() &&
         swarm_.runs.scenario_of(as<RunNumber>(next_fresh_)) == scenario) {
    runs.push_back(as<RunNumber>(next_fresh_++));
  }
  return runs;
}

std::optional<RunNumber> RunQueue::take_returned(const std::function<bool(RunNumber)>& wanted) {
  const std::scoped_lock lock(mutex_);
  if (returned_.empty() || !wanted(*returned_.begin())) return std::nullopt;
  return returned_.extract(returned_.begin()).value();
}

std::optional<RunNumber> RunQueue::wait_for_run() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return over() || !returned_.empty() || has_fresh(); });
  if (over()) return std::nullopt;
  return returned_.empty() ? as<RunNumber>(next_fresh_++)
                           : returned_.extract(returned_.begin()).value();
}

bool RunQueue::hand_in(FinishedRun run, bool worth_recording) {
  const std::scoped_lock lock(mutex_);
  const auto number = run.number;
  if (raw(number) < delivered_ || waiting_.contains(number)) return false;
  if (record_ && worth_recording && !run.result.cut_short) record_(run);
  add_waiting(std::move(run));
  advance();
  return true;
}

void RunQueue::give_back(RunNumber number) {
  const std::scoped_lock lock(mutex_);
  returned_.insert(number);
  changed_.notify_all();
}

void RunQueue::halt(const std::exception_ptr& failure) {
  const std::scoped_lock lock(mutex_);
  halted_ = true;
  if (!failure_) failure_ = failure;
  changed_.notify_all();
}

bool RunQueue::is_over() {
  const std::scoped_lock lock(mutex_);
  return over();
}

bool RunQueue::is_complete() {
  const std::scoped_lock lock(mutex_);
  return delivered_ >= end_;
}

std::uint64_t RunQueue::fresh_count() {
  const std::scoped_lock lock(mutex_);
  return swarm_.runs.size() - next_fresh_;
}

void RunQueue::exclusively(const std::function<void()>& action) {
  const std::scoped_lock lock(mutex_);
  action();
}

void RunQueue::finish() {
  if (failure_) std::rethrow_exception(failure_);
  for (auto& [number, run] : waiting_) {
    if (raw(number) < end_) deliver_(run);
  }
  for (; next_stored_ && raw(next_stored_->number) < end_; next_stored_ = stored_source_()) {
    deliver_(*next_stored_);
    end_at_failure(*next_stored_);
  }
}

void run_locally(const Swarm& swarm, RunQueue& queue, const RunOptions& options,
                 const std::function<void()>& meanwhile) {
  const auto guarded = [&](const std::function<void()>& action) {
    try {
      action();
    } catch (const Interrupted&) {
      queue.halt();
    } catch (...) {
      queue.halt(std::current_exception());
    }
  };
  const std::function<void()> work = [&] {
    while (const auto number = queue.wait_for_run()) queue.hand_in(swarm.run(*number, options));
  };
  std::vector<std::jthread> helpers;
  guarded([&] {
    const auto jobs = std::min<std::uint64_t>(swarm.jobs, swarm.runs.size());
    try {
      while (helpers.size() + (meanwhile ? 0 : 1) < jobs) helpers.emplace_back(guarded, work);
    } catch (const std::system_error&) {
      // Fewer jobs give the same results.
    }
    (meanwhile ? meanwhile : work)();
  });
}

}  // namespace dapac
