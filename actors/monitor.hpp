#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "actors/events/events.hpp"

namespace dapac {

/// Where actors, on any thread, report what happened and what is still under way.
class Monitor {
 public:
  Monitor(EventSink event_sink, std::function<Micros()> clock)
      : event_sink_(std::move(event_sink)), clock_(std::move(clock)) {}

  [[nodiscard]] Micros now() const { return clock_(); }

  /// Returns the time that the event was given.
  Micros tell(const Event& event);
  /// Keeps the first failure of any actor.
  void fail(std::exception_ptr failure);
  void rethrow_failure();
  void exclusively(const std::function<void(Micros)>& action);

  void retrieval_began() { ++retrievals_; }
  void retrieval_ended();
  [[nodiscard]] std::size_t retrievals() const { return retrievals_; }

  /// Counts the frames in transit and the copies that observers have yet to study.
  void work_began() { ++pending_work_; }
  void work_ended();
  [[nodiscard]] std::size_t pending_work() const { return pending_work_; }

  /// Sleeps until `done` holds, an actor fails, or `most` has passed.
  void wait(const std::function<bool()>& done, Micros most);

 private:
  void wake();

  EventSink event_sink_;
  std::function<Micros()> clock_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::exception_ptr failure_;
  std::atomic<bool> failed_ = false;
  std::atomic<std::size_t> retrievals_ = 0;
  std::atomic<std::size_t> pending_work_ = 0;
};

}  // namespace dapac
