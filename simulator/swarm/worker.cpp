#include "simulator/swarm/worker.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "base/input_error.hpp"
#include "base/text/printable.hpp"
#include "base/version.hpp"
#include "simulator/swarm/cluster_messages.hpp"

namespace dapac {
namespace {

constexpr auto dial_pause = std::chrono::milliseconds(100);
/// A name server can fail for a moment, and a coordinator that is starting needs one too.
constexpr int tries_before_a_word = 4;

/// Batches on their way to the threads that run them.
class BatchThreads {
 public:
  BatchThreads(std::size_t size, std::function<void(const std::vector<RunNumber>&)> run)
      : run_(std::move(run)) {
    while (threads_.size() < size) {
      threads_.emplace_back([this](const std::stop_token& leave) { run_batches(leave); });
    }
  }

  void add(std::vector<RunNumber> batch) {
    const std::scoped_lock lock(mutex_);
    batches_.push_back(std::move(batch));
    added_.notify_one();
  }

  void rethrow_failure() {
    const std::scoped_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void run_batches(const std::stop_token& leave) {
    std::unique_lock lock(mutex_);
    while (added_.wait(lock, leave, [&] { return !batches_.empty(); })) {
      const auto batch = std::move(batches_.front());
      batches_.pop_front();
      lock.unlock();
      try {
        run_(batch);
      } catch (...) {
        lock.lock();
        failure_ = std::current_exception();
        return;
      }
      lock.lock();
    }
  }

  std::function<void(const std::vector<RunNumber>&)> run_;
  std::mutex mutex_;
  std::condition_variable_any added_;
  std::deque<std::vector<RunNumber>> batches_;
  std::exception_ptr failure_;
  std::vector<std::jthread> threads_;
};

}  // namespace

ClusterWorker::ClusterWorker(PeerNetwork& peer_network, const Address& address,
                             const std::function<void()>& on_wait)
    : peer_network_(peer_network), address_(address) {
  using enum PeerNetwork::Dialled::Result;
  const auto refuse = [](const std::string& cause) {
    throw InputError(printable("dapac: " + cause));
  };
  for (int tries = 1, unknown = 0;; ++tries) {
    const auto [result, peer, reason] = peer_network.dial(address);
    coordinator_ = peer;
    if (result == connected) break;
    if (result == no_answer) throw std::runtime_error(address.text() + " does not answer");
    if (result == tls_failed) {
      refuse(
          "the TLS handshake with " + address.text() + " failed (" + reason +
          "): its certificate and this worker's are not from one `dapac keys`, or it is no dapac");
    }
    unknown = result == unknown_host ? unknown + 1 : 0;
    if (unknown == tries_before_a_word) {
      refuse("cannot find the host " + address.host + ": " + reason);
    }
    if (tries == tries_before_a_word) on_wait();
    std::this_thread::sleep_for(dial_pause);
  }
  peer_network.send(coordinator_, encode_message(ClusterMessage::hello, version()));
}

std::optional<std::string> ClusterWorker::next_message() {
  auto event = peer_network_.receive(dial_pause);
  if (!event) return std::nullopt;
  if (event->kind == PeerEvent::Kind::went) {
    throw std::runtime_error("the coordinator at " + address_.text() + " is gone: " + event->text);
  }
  if (kind_of(event->text) == ClusterMessage::refusal) {
    throw InputError("dapac: " + printable(body_of(event->text)));
  }
  return std::move(event->text);
}

std::optional<Job> ClusterWorker::receive_job() {
  for (std::string packed;;) {
    const auto bytes = next_message();
    if (!bytes) continue;
    if (kind_of(*bytes) == ClusterMessage::done) return std::nullopt;
    packed += body_of(*bytes);
    if (kind_of(*bytes) == ClusterMessage::last_piece) return unpack<Job>(packed);
    peer_network_.send(coordinator_, encode_message(ClusterMessage::got_piece));
  }
}

std::uint64_t ClusterWorker::work(const Swarm& swarm, RunOptions options,
                                  const std::function<void(std::uint64_t)>& show_done) {
  std::atomic<bool> stop = false;
  std::atomic<std::uint64_t> done = 0;
  options.stop = &stop;
  BatchThreads threads(swarm.jobs, [&](const std::vector<RunNumber>& batch) {
    std::vector<FinishedRun> results;
    for (const auto number : batch) {
      if (raw(number) >= swarm.runs.size()) {
        throw std::runtime_error("the coordinator asked for a run that the swarm lacks");
      }
      results.push_back(swarm.run(number, options));
    }
    done += results.size();
    peer_network_.send(coordinator_, encode_message(ClusterMessage::results, pack(results)));
  });
  peer_network_.send(coordinator_,
                     encode_message(ClusterMessage::ready, std::to_string(swarm.jobs)));
  try {
    for (auto bytes = next_message(); !bytes || kind_of(*bytes) != ClusterMessage::done;
         bytes = next_message()) {
      threads.rethrow_failure();
      show_done(done);
      if (!bytes) continue;
      if (kind_of(*bytes) == ClusterMessage::roll_call) {
        peer_network_.send(coordinator_, *bytes);
      } else {
        threads.add(unpack<std::vector<RunNumber>>(body_of(*bytes)));
      }
    }
  } catch (...) {
    stop = true;
    throw;
  }
  stop = true;
  return done;
}

}  // namespace dapac
