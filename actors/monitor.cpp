#include "actors/monitor.hpp"

namespace dapac {

Micros Monitor::tell(const Event& event) {
  const std::scoped_lock lock(mutex_);
  const auto time = now();
  if (failed_) return time;
  try {
    event_sink_(time, event);
  } catch (...) {
    // The event sink's trouble, such as a full disk, is not the reporting actor's.
    failure_ = std::current_exception();
    failed_ = true;
  }
  return time;
}

void Monitor::fail(std::exception_ptr failure) {
  const std::scoped_lock lock(mutex_);
  if (failed_) return;
  failure_ = std::move(failure);
  failed_ = true;
  changed_.notify_all();
}

void Monitor::rethrow_failure() {
  if (failed_) std::rethrow_exception(failure_);
}

void Monitor::exclusively(const std::function<void(Micros)>& action) {
  const std::scoped_lock lock(mutex_);
  action(now());
}

void Monitor::retrieval_ended() {
  --retrievals_;
  wake();
}

void Monitor::work_ended() {
  if (--pending_work_ == 0) wake();
}

void Monitor::wake() {
  const std::scoped_lock lock(mutex_);
  changed_.notify_all();
}

void Monitor::wait(const std::function<bool()>& done, Micros most) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, most, [&] { return failed_ || done(); });
}

}  // namespace dapac
