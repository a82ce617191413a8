#include "swarm/coordinator.hpp"

#include <fmt/core.h>

#include <charconv>

#include "base/version.hpp"
#include "swarm/cluster_messages.hpp"
#include "swarm/packing.hpp"

namespace dapac {
namespace {

constexpr Micros batch_time = std::chrono::milliseconds(100);
constexpr std::size_t most_in_a_batch = 256;
constexpr std::size_t piece_bytes = std::size_t{1} << 20;
/// A run that two workers went down with goes out alone, so that a third loss is its own doing.
constexpr std::size_t losses_to_isolate = 2;
constexpr std::size_t losses_to_give_up = 3;

}  // namespace

Coordinator::Coordinator(PeerNetwork& peer_network, const Swarm& swarm, RunQueue& queue,
                         std::string packed_job, Transport transport,
                         std::function<void(std::string_view)> tell)
    : peer_network_(peer_network),
      swarm_(swarm),
      queue_(queue),
      packed_job_(std::move(packed_job)),
      transport_(transport),
      tell_(std::move(tell)),
      run_times_(swarm.scenarios.size()) {}

void Coordinator::serve(const std::atomic<bool>& stop, const std::function<void()>& tick) {
  while (!queue_.is_over()) {
    if (stop) throw Interrupted();
    if (const auto event = peer_network_.receive(std::chrono::milliseconds(20))) {
      if (event->bytes) {
        read(event->from, *event->bytes);
      } else {
        lose(event->from);
      }
    }
    for (auto& [peer, worker] : workers_) {
      for (auto batch = next_batch(worker); !batch.empty(); batch = next_batch(worker)) {
        worker.runs.insert(batch.begin(), batch.end());
        ++worker.batches;
        peer_network_.send(peer, encode_message(ClusterMessage::batch, pack(batch)));
      }
    }
    tick();
  }
}

void Coordinator::read(Peer from, std::string_view bytes) {
  const auto body = body_of(bytes);
  if (kind_of(bytes) == ClusterMessage::hello) return greet(from, body);
  const auto worker = workers_.find(from);
  if (worker == workers_.end()) return;
  if (kind_of(bytes) == ClusterMessage::results) collect(worker->second, body);
  if (kind_of(bytes) != ClusterMessage::ready) return;
  std::from_chars(body.begin(), body.end(), worker->second.jobs);
  recount();
}

void Coordinator::greet(Peer peer, std::string_view its_version) {
  if (its_version != version()) {
    tell_(fmt::format("a worker was refused: it runs dapac {}, and this is {}", its_version,
                      version()));
    return peer_network_.send(
        peer, encode_message(ClusterMessage::refusal,
                             fmt::format("the coordinator runs dapac {}, and this is {}", version(),
                                         its_version)));
  }
  workers_.try_emplace(peer);
  for (std::size_t at = 0; at < packed_job_.size(); at += piece_bytes) {
    const auto kind =
        at + piece_bytes < packed_job_.size() ? ClusterMessage::piece : ClusterMessage::last_piece;
    peer_network_.send(peer,
                       encode_message(kind, std::string_view(packed_job_).substr(at, piece_bytes)));
  }
}

void Coordinator::collect(Worker& worker, std::string_view packed) {
  --worker.batches;
  for (auto& run : unpack<std::vector<FinishedRun>>(packed)) {
    if (worker.runs.erase(run.number) == 0) continue;
    losses_.erase(run.number);
    auto& usual = run_times_.at(run.scenario);
    usual = (7 * usual.value_or(run.took) + run.took) / 8;
    queue_.hand_in(std::move(run));
  }
}

void Coordinator::lose(Peer peer) {
  const auto gone = workers_.extract(peer);
  if (!gone) return;
  recount();
  const auto& runs = gone.mapped().runs;
  tell_(fmt::format("a worker is gone, with {} unfinished", count_text(runs.size(), "run")));
  for (const auto number : runs) {
    if (++losses_[number] < losses_to_give_up) {
      queue_.give_back(number);
      continue;
    }
    FinishedRun lost{number, swarm_.scenario_of(number), {}, {}};
    lost.result.transport = transport_;
    lost.result.seed = swarm_.seed_of(number);
    lost.result.fail(
        {Cause::error},
        fmt::format("This run was given up: {} workers died or froze while they held it.",
                    losses_to_give_up));
    // It is not recorded, so that a resumed swarm tries it again.
    queue_.hand_in(std::move(lost), false);
  }
}

void Coordinator::recount() {
  all_jobs_ = 0;
  for (const auto& [peer, worker] : workers_) all_jobs_ += worker.jobs;
  worker_count_ = workers_.size();
  queue_.allow_ahead(4 * most_in_a_batch * all_jobs_);
}

std::size_t Coordinator::losses_of(RunNumber number) const {
  const auto found = losses_.find(number);
  return found == losses_.end() ? 0 : found->second;
}

std::vector<RunNumber> Coordinator::next_batch(const Worker& worker) {
  const bool holds_a_suspect =
      !worker.runs.empty() && losses_of(*worker.runs.begin()) >= losses_to_isolate;
  if (worker.batches >= 2 * worker.jobs || holds_a_suspect) return {};
  bool suspect_waits = false;
  const auto returned = queue_.take_returned([&](RunNumber number) {
    suspect_waits = losses_of(number) >= losses_to_isolate && !worker.runs.empty();
    return !suspect_waits;
  });
  if (returned) return {*returned};
  if (suspect_waits) return {};
  // Batches shrink towards the end, so that all finish together.
  const auto fair_share = queue_.fresh_count() / (2 * (all_jobs_ + swarm_.jobs));
  return queue_.take_fresh([&](std::size_t scenario) -> std::size_t {
    const auto usual = run_times_[scenario].value_or(Micros::max());
    // A spare batch hides the round trip. Of long runs it would only keep them from idle workers.
    if (worker.batches >= worker.jobs && usual > batch_time) return 0;
    const auto fitting = static_cast<std::uint64_t>(batch_time / std::max(usual, Micros(1)));
    return std::clamp<std::uint64_t>(std::min(fitting, fair_share), 1, most_in_a_batch);
  });
}

void Coordinator::dismiss() {
  for (const auto& [peer, worker] : workers_) {
    peer_network_.send(peer, encode_message(ClusterMessage::done));
  }
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  while (std::chrono::steady_clock::now() < deadline) {
    const auto event = peer_network_.receive(std::chrono::milliseconds(workers_.empty() ? 0 : 20));
    if (!event && workers_.empty()) return;
    if (event && !event->bytes) workers_.erase(event->from);
    if (event && event->bytes && workers_.try_emplace(event->from).second) {
      peer_network_.send(event->from, encode_message(ClusterMessage::done));
    }
  }
}

}  // namespace dapac
