#include "simulator/swarm/coordinator.hpp"

#include <fmt/format.h>

#include <charconv>

#include "base/version.hpp"
#include "simulator/swarm/cluster_messages.hpp"
#include "simulator/swarm/packing.hpp"

namespace dapac {
namespace {

constexpr Micros batch_time = std::chrono::milliseconds(100);
constexpr std::size_t most_in_a_batch = 256;
constexpr std::size_t piece_bytes = std::size_t{16} << 10;
constexpr std::size_t most_pieces_under_way = 128;
/// A worker on a slow link is never more than about this far behind.
constexpr auto longest_backlog = std::chrono::seconds(1);
constexpr auto time_to_dismiss = std::chrono::seconds(4);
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
    if (const auto event = peer_network_.receive(std::chrono::milliseconds(20))) handle(*event);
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

void Coordinator::handle(const PeerEvent& event) {
  const auto& [kind, peer, text] = event;
  if (kind == PeerEvent::Kind::came) {
    workers_[peer].name = fmt::format("worker {} ({})", ++arrivals_, text);
  }
  if (kind == PeerEvent::Kind::message) read(peer, text);
  if (kind == PeerEvent::Kind::went) lose(peer, text);
  if (kind == PeerEvent::Kind::turned_away) tell_(text);
}

void Coordinator::read(Peer from, std::string_view bytes) {
  const auto known = workers_.find(from);
  if (known == workers_.end()) return;
  auto& worker = known->second;
  const auto kind = kind_of(bytes);
  const auto body = body_of(bytes);
  if (kind == ClusterMessage::hello) return greet(from, worker, body);
  if (kind == ClusterMessage::got_piece) return pace_pieces(from, worker);
  if (kind == ClusterMessage::results) return collect(worker, body);
  if (kind == ClusterMessage::roll_call) {
    std::from_chars(body.begin(), body.end(), worker.answered_roll_call);
  }
  if (kind != ClusterMessage::ready) return;
  if (roll_call_ > 0) call_roll(from);
  std::from_chars(body.begin(), body.end(), worker.jobs);
  recount();
  tell_(fmt::format("{} joined, with {}", worker.name, count_text(worker.jobs, "job")));
}

void Coordinator::greet(Peer peer, Worker& worker, std::string_view its_version) {
  if (its_version == version()) return send_piece(peer, worker);
  tell_(fmt::format("{} was refused: it runs dapac {}, and this is {}", worker.name, its_version,
                    version()));
  peer_network_.send(
      peer, encode_message(ClusterMessage::refusal,
                           fmt::format("the coordinator runs dapac {}, and this is {}", version(),
                                       its_version)));
  workers_.erase(peer);
}

void Coordinator::send_piece(Peer peer, Worker& worker) {
  if (worker.sent_bytes == packed_job_.size()) return;
  const auto piece = std::string_view(packed_job_).substr(worker.sent_bytes, piece_bytes);
  worker.sent_bytes += piece.size();
  worker.pieces_under_way.push_back(std::chrono::steady_clock::now());
  peer_network_.send(
      peer, encode_message(worker.sent_bytes < packed_job_.size() ? ClusterMessage::piece
                                                                  : ClusterMessage::last_piece,
                           piece));
}

/// A prompt acknowledgement lets one more piece be under way, and a late one one fewer.
void Coordinator::pace_pieces(Peer peer, Worker& worker) {
  auto& under_way = worker.pieces_under_way;
  if (under_way.empty()) return;
  const bool is_prompt = std::chrono::steady_clock::now() - under_way.front() < longest_backlog;
  under_way.pop_front();
  if (is_prompt || under_way.size() < 2) send_piece(peer, worker);
  if (is_prompt && under_way.size() < most_pieces_under_way) send_piece(peer, worker);
}

void Coordinator::collect(Worker& worker, std::string_view packed) {
  --worker.batches;
  for (auto& run : unpack<std::vector<FinishedRun>>(packed)) {
    if (run.scenario != swarm_.runs.scenario_of(run.number) || worker.runs.erase(run.number) == 0) {
      continue;
    }
    losses_.erase(run.number);
    auto& usual = run_times_.at(run.scenario);
    usual = (7 * usual.value_or(run.took) + run.took) / 8;
    queue_.hand_in(std::move(run));
  }
}

void Coordinator::lose(Peer peer, std::string_view why) {
  const auto gone = workers_.extract(peer);
  if (!gone) return;
  recount();
  const auto& runs = gone.mapped().runs;
  tell_(fmt::format("{} is gone, with {} unfinished: {}", gone.mapped().name,
                    count_text(runs.size(), "run"), why));
  if (workers_.empty()) {
    tell_(swarm_.jobs == 0 ? "no worker is left, so the swarm waits for one"
                           : "no worker is left, so this machine goes on alone");
  }
  if (!runs.empty()) {
    ++roll_call_;
    for (const auto& [other, worker] : workers_) {
      if (worker.jobs > 0) call_roll(other);
    }
  }
  for (const auto number : runs) {
    if (++losses_[number] < losses_to_give_up) {
      queue_.give_back(number);
      continue;
    }
    FinishedRun lost{number, swarm_.runs.scenario_of(number), {}, {}};
    lost.result.transport = transport_;
    lost.result.seed = swarm_.runs.seed_of(number);
    lost.result.fail(
        {Cause::error},
        fmt::format("This run was given up: {} workers died or froze while they held it.",
                    losses_to_give_up));
    // It is not recorded, so that a resumed swarm tries it again.
    queue_.hand_in(std::move(lost), false);
  }
}

void Coordinator::call_roll(Peer peer) {
  peer_network_.send(peer, encode_message(ClusterMessage::roll_call, std::to_string(roll_call_)));
}

void Coordinator::recount() {
  all_jobs_ = 0;
  for (const auto& [peer, worker] : workers_) all_jobs_ += worker.jobs;
  worker_count_ = workers_.size();
  queue_.allow_ahead(4 * most_in_a_batch * all_jobs_);
}

std::vector<RunNumber> Coordinator::next_batch(const Worker& worker) {
  const bool holds_a_suspect =
      !worker.runs.empty() && value_at(losses_, *worker.runs.begin()) >= losses_to_isolate;
  const bool may_be_dead = worker.answered_roll_call < roll_call_;
  if (worker.batches >= 2 * worker.jobs || holds_a_suspect || may_be_dead) return {};
  bool suspect_waits = false;
  const auto returned = queue_.take_returned([&](RunNumber number) {
    suspect_waits = value_at(losses_, number) >= losses_to_isolate && !worker.runs.empty();
    return !suspect_waits;
  });
  if (returned) return {*returned};
  if (suspect_waits) return {};
  // Batches shrink towards the end, so that all finish together.
  const auto even_portion = queue_.fresh_count() / (2 * (all_jobs_ + swarm_.jobs));
  return queue_.take_fresh([&](std::size_t scenario) -> std::size_t {
    const auto usual = run_times_[scenario].value_or(Micros::max());
    // A spare batch hides the round trip. Of long runs it would only keep them from idle workers.
    if (worker.batches >= worker.jobs && usual > batch_time) return 0;
    const auto fitting = static_cast<std::uint64_t>(batch_time / std::max(usual, Micros(1)));
    return std::clamp<std::uint64_t>(std::min(fitting, even_portion), 1, most_in_a_batch);
  });
}

void Coordinator::dismiss() {
  for (const auto& [peer, worker] : workers_) {
    peer_network_.send(peer, encode_message(ClusterMessage::done));
  }
  const auto deadline = std::chrono::steady_clock::now() + time_to_dismiss;
  while (std::chrono::steady_clock::now() < deadline) {
    const auto event = peer_network_.receive(std::chrono::milliseconds(workers_.empty() ? 0 : 20));
    if (!event && workers_.empty()) return;
    if (event && event->kind == PeerEvent::Kind::went) workers_.erase(event->peer);
    if (event && event->kind == PeerEvent::Kind::came) {
      workers_.try_emplace(event->peer);
      peer_network_.send(event->peer, encode_message(ClusterMessage::done));
    }
  }
}

}  // namespace dapac
