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
  return transformed(scheme.shape().servers(), [&](ServerId server) {
    return longest_query(scheme, server) + route_bytes(settings.deployment.replicas.first_route());
  });
}

}  // namespace

struct Simulation::Actors {
  /// One whom the runner may have to reach: a named user, or one that a program plays.
  struct KnownUser {
    UserHandle actor;
    Lifetime lifetime{};
    OutsideUser* program = nullptr;
  };

  explicit Actors(SimulationSettings given)
      : settings(std::move(given)),
        user_settings{settings.deployment.scheme,
                      settings.code,
                      settings.timeout,
                      settings.network.retries,
                      settings.owner,
                      settings.on_detect,
                      settings.deployment.threads,
                      settings.deployment.replicas,
                      padded_lengths(settings)},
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

  /// An observer may spend many seconds on one message, all of them in running the client.
  Client stoppable(Client client) {
    return [this, client = std::move(client)](const Scheme& scheme, Policy wanted,
                                              UserRandomness& randomness) {
      check_stop();
      ++simulated_users;
      if (virtual_time != nullptr) report_progress();
      return client(scheme, wanted, randomness);
    };
  }

  void start_replica(ServerId id, Replica replica, const std::vector<ObserverHandle>& watchers) {
    const auto liar = settings.liars.find(id);
    const bool lies = liar != settings.liars.end() && liar->second.lie.is_told_by(replica);
    ServerSettings own{id, replica, std::nullopt, settings.chunk_bytes,
                       value_at(settings.outside.servers, {id, replica})};
    // Over TCP, servers take the time that they really take.
    if (virtual_time != nullptr && !settings.network.compute.empty()) {
      own.compute = settings.network.compute[raw(id)][raw(replica)];
    }
    servers(id, replica) =
        remember(spawn_server(context, settings.deployment, own,
                              lies ? std::optional(liar->second) : std::nullopt, watchers));
  }

  void start_servers() {
    const auto& scheme = settings.deployment.scheme;
    std::vector<std::vector<ObserverHandle>> watchers(scheme.shape().attribute_count());
    for (const auto id : each<ObserverId>(settings.observers.size())) {
      const auto& watch = settings.observers[raw(id)];
      auto knowledge = observer_knowledge(settings, watch.servers);
      knowledge.client = stoppable(std::move(knowledge.client));
      const ObserverSettings own{id, watch, settings.tells_views,
                                 value_at(settings.outside.observers, id)};
      const auto observer = observers.emplace_back(remember(
          spawn_observer(context, own, knowledge, seeded_key(settings.seed, "observer", raw(id)))));
      for (const auto server : watch.servers) watchers[raw(server)].push_back(observer);
    }
    for (const auto id : scheme.shape().servers()) {
      for (const auto replica : servers.replicas().of(id)) {
        start_replica(id, replica, watchers[raw(id)]);
      }
    }
    network = remember(
        virtual_time != nullptr
            ? spawn_simulated_network(context, settings.network, servers,
                                      seeded_key(settings.seed, "network"))
            : spawn_tcp_network(context, settings.frames, settings.network.tcp_patience, servers));
    if (virtual_time != nullptr) virtual_time->run();
  }

  UserHandle new_user(UserState state, Lifetime lifetime, OutsideUser* program) {
    const auto holder = state.holder;
    auto user = remember(spawn_user(context, user_settings, network, std::move(state), lifetime));
    if (lifetime == Lifetime::whole_run || program != nullptr) {
      known_users[holder] = {user, lifetime, program};
    }
    return user;
  }

  void give(const UserHandle& user, Order order) {
    ++open_orders;
    caf::anon_send(user, std::move(order));
  }

  /// This is the user's own work, so an exception in it fails the run as one in its actor would.
  static void work_for_user(const auto& work) {
    try {
      work();
    } catch (const std::exception&) {
      std::rethrow_exception(failure_of("a user", std::current_exception()));
    }
  }

  /// The user goes on before any other actor, so asking the runner reorders no events.
  void reply_to(const KnownUser& user, const auto& work) {
    work_for_user([&] { caf::anon_send<caf::message_priority::high>(user.actor, work()); });
    if (virtual_time != nullptr) virtual_time->prioritize(user.actor);
  }

  void send_plan(const PlanRequest& request) {
    const auto& user = known_users.at(request.holder);
    reply_to(user, [&]() -> PlannedRetrieval {
      if (user.program == nullptr ||
          !std::holds_alternative<FollowsProtocol>(request.task.conduct)) {
        return settings.keepers.plan(request.holder, request.task, request.route);
      }
      auto& secrets = settings.keepers.secrets(request.holder);
      secrets.wallet.route = request.route;
      return {{user.program->queries(secrets), Decoding::by_program}, secrets.wallet};
    });
  }

  void send_message(EndedRetrieval ended) {
    const auto& user = known_users.at(ended.id.holder);
    reply_to(user, [&] {
      ended.message = user.program->decode(ended.id, ended.exchanges);
      return std::move(ended);
    });
  }

  void end_retrieval(const event::Finished& finished) {
    if (finished.is_last) --open_orders;
    const auto holder = finished.retrieval.holder;
    if (!settings.keepers.contains(holder)) return;
    if (known_users.at(holder).lifetime == Lifetime::whole_run) {
      work_for_user([&] { settings.keepers.note(holder, finished.exchanges); });
    } else if (finished.is_last) {
      settings.keepers.dismiss(holder);
      known_users.erase(holder);
    }
  }

  /// What came under the old name may still be worth something to a user who keeps its answers.
  void abandon(const event::FailedOver& failover) {
    const auto holder = failover.abandoned.holder;
    if (!settings.keepers.contains(holder)) return;
    const auto& user = known_users.at(holder);
    work_for_user([&] {
      if (user.program != nullptr) user.program->abandon(failover.abandoned, failover.exchanges);
      if (user.lifetime == Lifetime::whole_run) settings.keepers.note(holder, failover.exchanges);
    });
  }

  void take(const Report& report) {
    if (const auto* failure = std::get_if<std::exception_ptr>(&report.content)) {
      std::rethrow_exception(*failure);
    }
    if (const auto* request = std::get_if<PlanRequest>(&report.content)) return send_plan(*request);
    if (const auto* ended = std::get_if<EndedRetrieval>(&report.content)) {
      return send_message(*ended);
    }
    const auto* event = std::get_if<Event>(&report.content);
    if (event == nullptr) {
      --awaited_signals;
      return;
    }
    if (const auto* finished = std::get_if<event::Finished>(event)) end_retrieval(*finished);
    if (const auto* failover = std::get_if<event::FailedOver>(event)) abandon(*failover);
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
  ByReplica<ServerHandle> servers{settings.deployment.replicas};
  std::vector<ObserverHandle> observers;
  NetworkHandle network;
  std::unordered_map<Holder, KnownUser> known_users;
};

Simulation::Simulation(SimulationSettings settings)
    : actors_(std::make_unique<Actors>(std::move(settings))) {
  actors_->start_servers();
}

Simulation::~Simulation() = default;

void Simulation::add_named_user(UserState state, OutsideUser* program) {
  actors_->new_user(std::move(state), Lifetime::whole_run, program);
}

void Simulation::start_named_user(Holder holder, Order order) {
  actors_->give(actors_->known_users.at(holder).actor, std::move(order));
}

void Simulation::start_crowd_user(UserState state, Order order, OutsideUser* program) {
  actors_->give(actors_->new_user(std::move(state), Lifetime::one_order, program),
                std::move(order));
}

void Simulation::notify_servers(const ChangeNotice& notice) {
  const auto& scheme = actors_->settings.deployment.scheme;
  for (const auto server : scheme.shape().servers()) {
    for (const auto replica : actors_->servers.replicas().of(server)) {
      caf::anon_send(actors_->servers(server, replica), notice.for_server(scheme, server));
    }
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
