#pragma once

#include "simulator/cluster/peer_network.hpp"
#include "simulator/swarm/packing.hpp"

namespace dapac {

/// One process's part in another's swarm. Its calls throw if the coordinator goes or refuses it.
class ClusterWorker {
 public:
  /// Waits until somebody listens at the address. `on_wait` is called once if that takes a while.
  ClusterWorker(PeerNetwork& peer_network, const Address& address,
                const std::function<void()>& on_wait);

  /// Nothing if the swarm is done already.
  std::optional<Job> receive_job();
  /// Runs what it is handed until all is done, and returns how many runs that was. Meanwhile it
  /// tells `show_done` how many are done.
  std::uint64_t work(const Swarm& swarm, RunOptions options,
                     const std::function<void(std::uint64_t)>& show_done);

 private:
  std::optional<std::string> next_message();

  PeerNetwork& peer_network_;
  Address address_;
  Peer coordinator_{};
};

}  // namespace dapac
