#pragma once

#include "simulator/runner/run.hpp"

namespace dapac {

/// What a scheme costs in time, on a scenario's network and servers.
struct Price {
  /// The mean of some retrievals, each alone on idle servers.
  Micros response{};
  /// Retrievals a second that the busiest server can take, by its cores and by its uplink. It is
  /// unknown if servers take no time.
  std::optional<double> capacity;
  std::string busiest_server;
  /// The capacity holds while all of these are up.
  std::size_t its_replicas = 1;
};

/// `retrieval` has one step of one named user. Of the network, faults and timeouts are left out.
/// Nothing if the run broke down.
std::optional<Price> price_of(Scenario retrieval, const NetworkSettings& network,
                              const RunOptions& options);

}  // namespace dapac
