#pragma once

#include <caf/fwd.hpp>

#include "actors/interfaces.hpp"
#include "actors/monitor.hpp"
#include "actors/stage.hpp"

// Each function's parameters are all that its actor may know.
namespace dapac {

/// What every actor is started with.
struct Venue {
  caf::actor_system& system;
  Monitor& monitor;
};

struct UserSettings {
  const Scheme& scheme;
  const Client& client;
  Loopholes loopholes;
  Micros timeout;
  std::size_t retries;
  /// Set where messages are signed.
  std::optional<OwnerKey> owner;
  OnDetect on_detect;
  std::size_t threads;
};

enum class Stay : std::uint8_t { one_retrieval, whole_run };

UserHandle spawn_user(Venue venue, const UserSettings& settings, NetworkHandle network,
                      std::shared_ptr<Person> person, Stay stay);

ServerHandle spawn_server(Venue venue, const Deployment& deployment, ServerId id,
                          std::optional<Liar> liar, std::vector<ObserverHandle> watchers);

ObserverHandle spawn_observer(Venue venue, ObserverId id, const UserSimulator& simulator,
                              std::vector<ServerId> watched, const Key& key);

NetworkHandle spawn_simulated_network(Venue venue, const NetworkSettings& settings,
                                      std::vector<ServerHandle> servers, const Key& key);

NetworkHandle spawn_tcp_network(Venue venue, FrameLimits limits, std::vector<ServerHandle> servers);

}  // namespace dapac
