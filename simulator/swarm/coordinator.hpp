#pragma once

#include <deque>

#include "simulator/cluster/peer_network.hpp"
#include "simulator/swarm/run_queue.hpp"

namespace dapac {

/// Hands a queue's runs to the workers that dial in, and takes back those of any that go.
class Coordinator {
 public:
  /// `tell` gets a sentence when a worker comes, goes or is refused.
  Coordinator(PeerNetwork& peer_network, const Swarm& swarm, RunQueue& queue,
              std::string packed_job, Transport transport,
              std::function<void(std::string_view)> tell);

  /// Serves until the queue is over or `stop` is set. It calls `tick` several times a second.
  void serve(const std::atomic<bool>& stop, const std::function<void()>& tick);
  /// Tells the workers that all is done, and gives them a moment to hear it.
  void dismiss();

  [[nodiscard]] std::size_t worker_count() const { return worker_count_; }

 private:
  struct Worker {
    std::string name;
    /// How much of the job it has been sent, and when each piece went that it has not acknowledged.
    std::size_t sent_bytes = 0;
    std::deque<std::chrono::steady_clock::time_point> pieces_under_way{};
    /// 0 until it has read the job.
    std::size_t jobs = 0;
    std::size_t batches = 0;
    std::set<RunNumber> runs{};
    std::size_t answered_roll_call = 0;
  };

  void handle(const PeerEvent& event);
  void read(Peer from, std::string_view bytes);
  void greet(Peer peer, Worker& worker, std::string_view its_version);
  void send_piece(Peer peer, Worker& worker);
  void pace_pieces(Peer peer, Worker& worker);
  void collect(Worker& worker, std::string_view packed);
  void lose(Peer peer, std::string_view why);
  void call_roll(Peer peer);
  void recount();
  std::vector<RunNumber> next_batch(const Worker& worker);

  PeerNetwork& peer_network_;
  const Swarm& swarm_;
  RunQueue& queue_;
  std::string packed_job_;
  Transport transport_;
  std::function<void(std::string_view)> tell_;
  std::map<Peer, Worker> workers_;
  std::atomic<std::size_t> worker_count_ = 0;
  std::size_t all_jobs_ = 0;
  std::size_t arrivals_ = 0;
  /// Workers often die together. So after each loss, one gets runs only once it has shown that it
  /// is alive, and no run is blamed for a death that came before it.
  std::size_t roll_call_ = 0;
  /// A moving mean for each scenario, once one of its runs has come back.
  std::vector<std::optional<Micros>> run_times_;
  /// How many workers have gone while they held each run.
  std::map<RunNumber, std::size_t> losses_;
};

}  // namespace dapac
