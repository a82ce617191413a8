#pragma once

#include <caf/actor_system.hpp>

#include "actors/interfaces.hpp"
#include "actors/simulation.hpp"
#include "adversary/privacy/observer/knowledge.hpp"

// Each function's parameters are all that its actor may know.
namespace dapac {

/// What every actor is started with.
struct ActorContext {
  caf::actor_system& system;
  RunnerHandle runner;
  caf::actor_clock::time_point epoch;

  /// The time since the run began, on CAF's virtual or real clock.
  [[nodiscard]] Micros now() const {
    return std::chrono::floor<Micros>(system.clock().now() - epoch);
  }
};

struct UserSettings {
  const Scheme& scheme;
  const PublicCode& code;
  Micros timeout;
  std::size_t retries;
  /// Set where messages are signed.
  std::optional<OwnerKey> owner;
  OnDetect on_detect;
  std::size_t threads;
  const Replicas& replicas;
  /// For each server, the length to pad queries to. It is empty if they are not padded.
  std::vector<std::size_t> query_lengths{};
};

enum class Lifetime : std::uint8_t { one_order, whole_run };

UserHandle spawn_user(const ActorContext& context, const UserSettings& settings,
                      NetworkHandle network, UserState state, Lifetime lifetime);

struct ServerSettings {
  ServerId id;
  Replica replica;
  /// With none, it takes no time.
  std::optional<ComputeSettings> compute;
  /// The full length, of which a virtual payload keeps only a few bytes.
  std::size_t chunk_bytes;
  /// It may be null.
  OutsideServer* program;
};

ServerHandle spawn_server(const ActorContext& context, const Deployment& deployment,
                          const ServerSettings& settings, std::optional<Liar> liar,
                          std::vector<ObserverHandle> watchers);

struct ObserverSettings {
  ObserverId id;
  Watch watch;
  bool tells_its_view;
  /// If it is not null, it gets the view instead of dapac's own guesser.
  OutsideObserver* program;
};

ObserverHandle spawn_observer(const ActorContext& context, const ObserverSettings& settings,
                              const ObserverKnowledge& knowledge, const Key& key);

NetworkHandle spawn_simulated_network(const ActorContext& context, const NetworkSettings& settings,
                                      ByReplica<ServerHandle> servers, const Key& key);

NetworkHandle spawn_tcp_network(const ActorContext& context, FrameLimits limits, Micros patience,
                                ByReplica<ServerHandle> servers);

}  // namespace dapac
