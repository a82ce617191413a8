#include "batch/swarm.hpp"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace dapac {
namespace {

constexpr std::size_t most_waiting_per_job = 64;

class Workers {
 public:
  Workers(const Swarm& swarm, const RunOptions& options,
          const std::function<void(const FinishedRun&)>& deliver)
      : swarm_(swarm), options_(options), deliver_(deliver) {}

  void work() {
    try {
      while (const auto number = claim()) hand_in(*number, run(*number));
    } catch (const Interrupted&) {
      halt(nullptr);
    } catch (...) {
      halt(std::current_exception());
    }
  }

  /// Delivers the runs that finished after one that was interrupted.
  void finish() {
    if (failure_) std::rethrow_exception(failure_);
    for (const auto& [number, finished] : waiting_) deliver_(finished);
  }

 private:
  std::optional<std::uint64_t> claim() {
    std::unique_lock lock(mutex_);
    room_.wait(lock, [&] {
      return halted_ || claimed_ - delivered_ < most_waiting_per_job * swarm_.jobs;
    });
    if (halted_ || claimed_ == swarm_.run_count()) return std::nullopt;
    return claimed_++;
  }

  [[nodiscard]] FinishedRun run(std::uint64_t number) const {
    const auto index = number / swarm_.seed_count();
    const auto& scenario = swarm_.scenarios[index];
    auto options = options_;
    options.seed =
        swarm_.seeds ? as<Seed>(swarm_.seeds->least + number % swarm_.seed_count()) : scenario.seed;
    const auto start = std::chrono::steady_clock::now();
    auto result = run_scenario(scenario, options);
    return {index, std::move(result),
            std::chrono::floor<Micros>(std::chrono::steady_clock::now() - start)};
  }

  void hand_in(std::uint64_t number, FinishedRun finished) {
    const std::scoped_lock lock(mutex_);
    waiting_.emplace(number, std::move(finished));
    while (const auto next = waiting_.extract(delivered_)) {
      deliver_(next.mapped());
      ++delivered_;
    }
    room_.notify_all();
  }

  void halt(const std::exception_ptr& failure) {
    const std::scoped_lock lock(mutex_);
    halted_ = true;
    if (!failure_) failure_ = failure;
    room_.notify_all();
  }

  const Swarm& swarm_;
  const RunOptions& options_;
  const std::function<void(const FinishedRun&)>& deliver_;
  std::mutex mutex_;
  std::condition_variable room_;
  std::uint64_t claimed_ = 0;
  std::uint64_t delivered_ = 0;
  std::map<std::uint64_t, FinishedRun> waiting_;
  bool halted_ = false;
  std::exception_ptr failure_;
};

}  // namespace

void run_swarm(const Swarm& swarm, const RunOptions& options,
               const std::function<void(const FinishedRun&)>& deliver) {
  Workers workers(swarm, options, deliver);
  {
    std::vector<std::jthread> helpers;
    while (helpers.size() + 1 < std::min<std::uint64_t>(swarm.jobs, swarm.run_count())) {
      helpers.emplace_back([&] { workers.work(); });
    }
    workers.work();
  }
  workers.finish();
}

}  // namespace dapac
