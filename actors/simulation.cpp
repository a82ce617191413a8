#include "actors/simulation.hpp"

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/scheduler/test_coordinator.hpp>
#include <caf/scoped_actor.hpp>
#include <caf/send.hpp>
#include <map>

#include "actors/observer_knowledge.hpp"
#include "actors/spawn.hpp"
#include "actors/thread_order.hpp"
#include "protocol/query_costs.hpp"

namespace dapac {
namespace {

constexpr auto stop_check_interval = std::chrono::milliseconds(50);

/// `parse` is never called: it would read a file from the working directory.
struct Configuration : caf::actor_system_config {
  explicit Configuration(Transport transport) {
    if (transport == Transport::sim) {
      set("scheduler.policy", caf::atom("testing"));
    } else {
      // The default policy polls for work, which adds to every hop.
      set("scheduler.policy", caf::atom("sharing"));
      set("scheduler.max-threads", tcp_workers);
    }
  }
};

std::vector<std::size_t> padded_lengths(const SimulationSettings& settings) {
  if (!settings.network.pads_queries) return {};
  const auto& scheme = settings.deployment.scheme;
  return transformed(scheme.shape().servers(),
                     [&](ServerId server) { return longest_query(scheme, server); });
}

}  // namespace

struct Simulation::Actors {
  explicit Actors(SimulationSettings given)
      : settings(std::move(given)),
        user_settings{settings.deployment.scheme,  settings.code,           settings.timeout,
                      settings.network.retries,    settings.owner,          settings.on_detect,
                      settings.deployment.threads, padded_lengths(settings)},
        configuration(settings.transport),
        system(configuration),
        virtual_time(dynamic_cast<caf::scheduler::test_coordinator*>(&system.scheduler())),
        runner(system),
        context{system, caf::actor_cast<RunnerHandle>(runner), system.clock().now()} {}

  /// Left to itself, CAF would wait for ever on pending timers and on actors that hold each other.
  ~Actors() {
    for (const auto& address : everyone) caf::anon_send_exit(address, caf::exit_reason::kill);
    if (virtual_time != nullptr) virtual_time->run();
    system.clock().cancel_all();
  }

  void check_stop() const {
    if (settings.stop != nullptr && *settings.stop) throw Interrupted();
  }

  void report_progress() {
    if (!settings.report_progress || std::chrono::steady_clock::now() < next_progress) return;
    next_progress = std::chrono::steady_clock::now() + stop_check_interval;
    settings.report_progress(simulated_users);
  }

  template <class Handle>
  Handle remember(Handle handle) {
    // Forgetting now and then those who have left keeps a crowd's list short.
    if (everyone.size() == everyone.capacity()) {
      std::erase_if(everyone, [](const caf::actor_addr& address) {
        return !caf::actor_cast<caf::strong_actor_ptr>(address);
      });
      everyone.reserve(2 * everyone.size());
    }
    everyone.push_back(handle.address());
    return handle;
  }

  void start_servers() {
    const auto& scheme = settings.deployment.scheme;
    std::vector<std::vector<ObserverHandle>> watchers(scheme.shape().attribute_count());
    for (const auto id : each<ObserverId>(settings.observers.size())) {
      const auto& watch = settings.observers[raw(id)];
      auto knowledge = observer_knowledge(settings, watch.servers);
      knowledge.client = stoppable_client;
      const auto observer = observers.emplace_back(
          remember(spawn_observer(context, {id, watch, settings.tells_views}, knowledge,
                                  seeded_key(settings.seed, "observer", raw(id)))));
      for (const auto server : watch.servers) watchers[raw(server)].push_back(observer);
    }
    for (const auto id : scheme.shape().servers()) {
      const auto liar =
          settings.liars.contains(id) ? std::optional(settings.liars.at(id)) : std::nullopt;
      ServerSettings own{id, std::nullopt, settings.chunk_bytes};
      // Over TCP, servers take the time that they really take.
      if (virtual_time != nullptr && !settings.network.compute.empty()) {
        own.compute = settings.network.compute[raw(id)];
      }
      servers.push_back(
          remember(spawn_server(context, settings.deployment, own, liar, watchers[raw(id)])));
    }
    network = remember(
        virtual_time != nullptr
            ? spawn_simulated_network(context, settings.network, servers,
                                      seeded_key(settings.seed, "network"))
            : spawn_tcp_network(context, settings.frames, settings.network.tcp_patience, servers));
    if (virtual_time != nullptr) virtual_time->run();
  }

  UserHandle new_user(UserState state, Lifetime lifetime) {
    return remember(spawn_user(context, user_settings, network, std::move(state), lifetime));
  }

  void give(const UserHandle& user, Order order) {
    ++open_orders;
    caf::anon_send(user, std::move(order));
  }

  /// This is the user's own work, so an exception in it fails the run as one in its actor would.
  static void work_for_user(const auto& work) {
    try {
      work();
    } catch (const std::exception& error) {
      throw RunError(std::string("a user failed: ") + error.what());
    }
  }

  void send_plan(const PlanRequest& request) {
    const auto& user = named_users.at(request.holder);
    work_for_user([&] {
      caf::anon_send<caf::message_priority::high>(
          user, settings.keepers.plan(request.holder, request.task));
    });
    // The user goes on before any other actor, so asking for a plan reorders no events.
    if (virtual_time != nullptr) virtual_time->prioritize(user);
  }

  void end_retrieval(const event::Finished& finished) {
    if (finished.is_last) --open_orders;
    if (const auto holder = finished.retrieval.holder; settings.keepers.contains(holder)) {
      work_for_user([&] { settings.keepers.note(holder, finished.exchanges); });
    }
  }

  void take(const Report& report) {
    if (const auto* failure = std::get_if<std::exception_ptr>(&report.content)) {
      std::rethrow_exception(*failure);
    }
    if (const auto* request = std::get_if<PlanRequest>(&report.content)) return send_plan(*request);
    const auto* event = std::get_if<Event>(&report.content);
    if (event == nullptr) {
      --awaited_signals;
      return;
    }
    if (const auto* finished = std::get_if<event::Finished>(event)) end_retrieval(*finished);
    // Over TCP two threads may read the clock in one order, and reach the mailbox in the other.
    latest = std::max(latest, report.time);
    settings.event_sink(latest, *event);
  }

  void run_until(const std::function<bool()>& done) {
    for (;;) {
      // Whatever is due at this instant happens before the clock moves or the runner looks.
      const bool worked = virtual_time != nullptr && virtual_time->run(1) > 0;
      check_stop();
      report_progress();
      while (runner->has_next_message()) {
        const auto message = runner->next_message();
        mark_taken_over(message.get());
        take(message->content().get_as<Report>(0));
      }
      if (worked) continue;
      if (done()) return;
      if (virtual_time == nullptr) {
        runner->await_data(std::chrono::high_resolution_clock::now() + stop_check_interval);
      } else if (!virtual_time->trigger_timeout()) {
        throw RunError("the run stalled with work left to do");
      } else if (context.now() > most_virtual_time) {
        throw RunError("the run passed 100 years of virtual time");
      }
    }
  }

  void drain(const auto& actor) {
    ++awaited_signals;
    caf::anon_send(actor, Drain{});
    run_until([&] { return awaited_signals == 0; });
  }

  SimulationSettings settings;
  std::atomic<std::uint64_t> simulated_users = 0;
  std::chrono::steady_clock::time_point next_progress;
  /// An observer may spend many seconds on one message, all of them in running the client.
  Client stoppable_client = [this](const Scheme& scheme, Policy wanted,
                                   UserRandomness& randomness) {
    check_stop();
    ++simulated_users;
    if (virtual_time != nullptr) report_progress();
    return settings.code.client(scheme, wanted, randomness);
  };
  UserSettings user_settings;
  Configuration configuration;
  caf::actor_system system;
  /// Null on real sockets.
  caf::scheduler::test_coordinator* virtual_time;
  /// The runner's mailbox. Only the runner's own thread reads it, so no checker needs a lock.
  caf::scoped_actor runner;
  ActorContext context;
  /// The time of the latest event.
  Micros latest{};
  std::size_t open_orders = 0;
  /// Drains and timers of the runner's that are still open.
  std::size_t awaited_signals = 0;
  std::vector<caf::actor_addr> everyone;
  std::vector<ServerHandle> servers;
  std::vector<ObserverHandle> observers;
  NetworkHandle network;
  std::unordered_map<Holder, UserHandle> named_users;
};

Simulation::Simulation(SimulationSettings settings)
    : actors_(std::make_unique<Actors>(std::move(settings))) {
  actors_->start_servers();
}

Simulation::~Simulation() = default;

void Simulation::add_named_user(UserState state) {
  const auto holder = state.holder;
  actors_->named_users[holder] = actors_->new_user(std::move(state), Lifetime::whole_run);
}

void Simulation::start_named_user(Holder holder, Order order) {
  actors_->give(actors_->named_users.at(holder), std::move(order));
}

void Simulation::start_crowd_user(UserState state, Order order) {
  actors_->give(actors_->new_user(std::move(state), Lifetime::one_order), std::move(order));
}

void Simulation::notify_servers(const ChangeNotice& notice) {
  const auto& scheme = actors_->settings.deployment.scheme;
  for (const auto server : scheme.shape().servers()) {
    caf::anon_send(actors_->servers[raw(server)], notice.for_server(scheme, server));
  }
}

void Simulation::await_at_most(std::size_t count) {
  actors_->run_until([&] { return actors_->open_orders <= count; });
}

void Simulation::run_to(Micros time) {
  auto& actors = *actors_;
  if (time > most_virtual_time) throw RunError("the run passed 100 years of virtual time");
  if (time <= actors.context.now()) return;
  ++actors.awaited_signals;
  actors.runner->delayed_send(actors.runner, time - actors.context.now(), Report{{}, Drained{}});
  actors.run_until([&] { return actors.awaited_signals == 0; });
}

void Simulation::settle() {
  // Each can give work only to those after it.
  await_at_most(0);
  actors_->drain(actors_->network);
  for (const auto& observer : actors_->observers) actors_->drain(observer);
}

Micros Simulation::now() {
  return actors_->latest = std::max(actors_->latest, actors_->context.now());
}

}  // namespace dapac
