#pragma once

#include <atomic>

#include "actors/events/events.hpp"
#include "actors/events/network_settings.hpp"
#include "actors/order.hpp"
#include "actors/outside.hpp"
#include "actors/run_error.hpp"
#include "adversary/flaws.hpp"
#include "adversary/liar.hpp"
#include "adversary/privacy/population.hpp"
#include "adversary/secrecy/answer_keepers.hpp"
#include "protocol/integrity.hpp"

// The runner's whole view of the actors. Nothing here needs CAF.
namespace dapac {

/// Over TCP, one thread can carry frames while another answers or trains.
constexpr std::size_t tcp_workers = 2;
/// With CAF's clock and printer, the sockets' loop and the runner.
constexpr std::size_t tcp_threads = tcp_workers + 4;

/// All that a user's actor has.
struct UserState {
  UserName name;
  Holder holder{};
  /// Nothing for one of the `AnswerKeepers`, who asks the runner for the plan of each retrieval.
  std::optional<UserSecrets> secrets;
  /// What its routes are drawn from. It is used only where there are replicas.
  Key route_coins{};
};

struct SimulationSettings {
  const Deployment& deployment;
  const PublicCode& code;
  /// No actor touches them. They are used as the event sink is, on the runner's thread.
  AnswerKeepers& keepers;
  const NetworkSettings& network;
  FrameLimits frames;
  /// The full length, whatever the database keeps.
  std::size_t chunk_bytes = 0;
  Micros timeout;
  Transport transport = Transport::sim;
  Seed seed{};
  std::vector<Watch> observers;
  EventSink event_sink;
  /// Set from outside to end the run early.
  const std::atomic<bool>* stop = nullptr;
  Liars liars{};
  std::optional<OwnerKey> owner{};
  OnDetect on_detect{};
  /// What observers know of the users beforehand, if anything.
  std::shared_ptr<const Population> population{};
  /// Whether observers tell each line of their views as an event.
  bool tells_views = false;
  /// Called on the runner's thread a few times a second, with how many users observers have
  /// simulated to train on.
  std::function<void(std::uint64_t)> report_progress{};
  OutsideActors outside{};
};

/// One run's actor system: servers, observers and a network, with users who come and go.
/// The event sink is called only inside the calls that wait, on their caller's thread.
/// Those calls throw `RunError`, `Interrupted`, or what the event sink threw.
class Simulation {
 public:
  explicit Simulation(SimulationSettings settings);
  ~Simulation();

  /// Adds a user whose actor stays for the whole run. One with a `program` is among the keepers.
  void add_named_user(UserState state, OutsideUser* program = nullptr);
  void start_named_user(Holder holder, Order order);
  /// Starts a new user, who carries out the order and leaves.
  void start_crowd_user(UserState state, Order order, OutsideUser* program = nullptr);
  /// Gives each replica its server's part of the notice.
  void notify_servers(const ChangeNotice& notice);

  /// Runs until at most `count` orders are open.
  void await_at_most(std::size_t count);
  void run_to(Micros time);
  /// Runs until no order is open, no frame is travelling, no server holds a query and no
  /// guess is due.
  void settle();

  /// No later event has an earlier time.
  Micros now();

 private:
  struct Actors;
  std::unique_ptr<Actors> actors_;
};

}  // namespace dapac
