#include "simulator/runner/run.hpp"

#include <fmt/core.h>

#include "simulator/checkers/theft_check.hpp"
#include "simulator/runner/arrivals.hpp"
#include "simulator/runner/expectations.hpp"
#include "simulator/runner/file_exposure.hpp"
#include "simulator/runner/run_checks.hpp"
#include "simulator/runner/trace_events.hpp"
#include "simulator/runner/warnings.hpp"

namespace dapac {
namespace {

std::vector<Tracer> tracers_for(const Scenario& scenario, const RunOptions& options) {
  std::vector<Tracer> tracers;
  const auto add = [&](const TraceRequest& request) {
    tracers.emplace_back(request, scenario.attributes, scenario.scheme, scenario.chunk_bytes(),
                         !scenario.observers.empty());
  };
  if (options.trace) add(*options.trace);
  if (options.log) add(options.log(scenario, options.seed));
  return tracers;
}

/// Starts the actors of one run, and takes them through the steps.
class ScenarioRunner {
 public:
  ScenarioRunner(const Scenario& scenario, const RunOptions& options, const Database& database)
      : scenario_(scenario),
        options_(options),
        deployment_(scenario.scheme, database, scenario.code.safeguards, options.seed),
        tracers_(tracers_for(scenario, options)),
        checks_(scenario, deployment_, options, tracers_),
        holder_ids_(seeded_key(options.seed, "holder ids")),
        crowd_attributes_(seeded_key(options.seed, "crowd attributes")) {
    deployment_.threads = options.threads;
    result_.seed = options.seed;
    result_.transport = options.transport;
    result_.common_randomness_bytes =
        common_randomness_chunks(scenario.scheme) * scenario.chunk_bytes();
  }

  RunResult run() && {
    for (auto& tracer : tracers_) trace_setup(tracer, scenario_, result_, deployment_.database);
    try {
      Simulation simulation(simulation_settings());
      for (const auto& step : scenario_.steps) run_step(simulation, step);
    } catch (const RunError& error) {
      result_.cut_short = dynamic_cast<const OutOfMemory*>(&error) != nullptr;
      result_.fail({Cause::error, result_.steps.size()},
                   fmt::format("Step {}: {}.", result_.steps.size() + 1, error.what()));
    }
    result_.observers = checks_.guesses.scores();
    for (std::size_t at = 0; at < result_.observers.size(); ++at) {
      if (auto failure = judge_observer(scenario_.observers[at], result_.observers[at])) {
        const bool leaked = result_.observers[at].verdict() == ObserverVerdict::leak;
        result_.fail({leaked ? Cause::privacy : Cause::expectation}, std::move(*failure));
      }
    }
    result_.outages_met = checks_.traffic.outages_met();
    add_warnings(scenario_, result_);
    const auto counted =
        result_.warnings.size() -
        (options_.strict == Strictness::in_a_swarm ? result_.chance_warnings.size() : 0);
    if (options_.strict != Strictness::none && counted > 0) {
      result_.fail_for_warnings(counted);
    }
    std::ranges::copy(scenario_.assumptions, std::back_inserter(result_.warnings));
    result_.fingerprint = checks_.fingerprint.text();
    for (auto& tracer : tracers_) trace_end(tracer, latest_, scenario_, result_);
    return std::move(result_);
  }

 private:
  SimulationSettings simulation_settings() {
    SimulationSettings settings{
        .deployment = deployment_,
        .code = scenario_.code,
        .network = scenario_.network,
        .frames = scenario_.frame_limits(),
        .chunk_bytes = scenario_.chunk_bytes(),
        .timeout = scenario_.timeout(options_.transport),
        .transport = options_.transport,
        .seed = options_.seed,
        .observers = transformed(scenario_.observers, &Observer::watches),
        .event_sink = [this](Micros time,
                             const Event& event) { checks_.on_event(latest_ = time, event); },
        .stop = options_.stop,
        .on_detect = scenario_.on_detect};
    for (const auto& [server, lie] : scenario_.liars) {
      settings.liars.emplace(server, Liar{lie, seeded_key(options_.seed, "liar", raw(server))});
    }
    if (scenario_.is_signed()) settings.owner = owner_of(options_.seed).public_key();
    if (options_.progress) {
      settings.report_progress = [this](std::uint64_t simulated_users) {
        show_progress(simulated_users);
      };
    }
    return settings;
  }

  void show_progress(std::uint64_t simulated_users) const {
    const auto index = result_.steps.size();
    auto what = fmt::format("step {} of {}", index + 1, scenario_.steps.size());
    if (simulated_users > 0) {
      what += ", observers trained on " + count_text(simulated_users, "user");
    }
    options_.progress(what, begun_, scenario_.steps.at(index).retrievals());
  }

  UserState new_user(std::string name, Policy policy, const Key& key) {
    auto wallet = enrol(scenario_.scheme.shape(), deployment_.issuers,
                        as<Holder>(holder_ids_.word()), policy);
    return {std::make_shared<const std::string>(std::move(name)),
            std::make_shared<Wallet>(std::move(wallet)), Random(key), nullptr};
  }

  const std::shared_ptr<UserState>& named_user(UserId id) {
    auto& state = named_users_[id];
    if (state) return state;
    const auto& [name, policy] = scenario_.users[raw(id)];
    state = std::make_shared<UserState>(
        new_user(name, policy, seeded_key(options_.seed, "user", raw(id))));
    if (answer_keepers_.contains(id)) {
      state->solver = std::make_shared<AnswerSolver>(scenario_.scheme, deployment_.safeguards);
      solver_users_[state->solver.get()] = {state.get()};
    }
    checks_.secrecy.open(*state->wallet);
    return state;
  }

  /// Accomplices share all that they know, from their first step together on.
  void pool_knowledge(const UserState& one, const UserState& other) {
    checks_.secrecy.join(one.wallet->holder, other.wallet->holder);
    auto kept = one.solver;
    auto absorbed = other.solver;
    if (kept == absorbed) return;
    kept->absorb(std::move(*absorbed));
    // The solver with more users lives on, so that few must be led to another.
    if (solver_users_[absorbed.get()].size() > solver_users_[kept.get()].size()) {
      *absorbed = std::move(*kept);
      std::swap(kept, absorbed);
    }
    for (auto* user : solver_users_[absorbed.get()]) {
      user->solver = kept;
      solver_users_[kept.get()].push_back(user);
    }
    solver_users_.erase(absorbed.get());
  }

  void start_crowd_user(Simulation& simulation, Micros arrived_at) {
    const auto number = ++crowd_user_count_;
    const auto policy =
        as<Policy>(crowd_attributes_.below(scenario_.scheme.shape().policy_count()));
    auto state = new_user(fmt::format("crowd#{}", number), policy,
                          seeded_key(options_.seed, "visitor", number));
    checks_.admit_crowd_user(*state.wallet);
    simulation.start_crowd_user(std::move(state), arrived_at);
  }

  ChangeNotice apply(const CredentialChange& change, Wallet& wallet) {
    auto notice = change.apply(scenario_.scheme.shape(), deployment_.issuers, wallet,
                               checks_.secrecy.highest_answered(wallet.holder));
    checks_.secrecy.restate(wallet);
    return notice;
  }

  void start_retrievals(Simulation& simulation, const Step& step, const UserTask& task,
                        Micros began_at) {
    std::optional<Arrivals> arrivals;
    if (step.arrivals) {
      arrivals.emplace(*step.arrivals, began_at,
                       seeded_key(options_.seed, "arrivals", result_.steps.size()));
    }
    for (std::size_t done = 0; done < step.retrievals(); ++done) {
      begun_ = done;
      std::optional arrived_at = began_at;
      if (arrivals) {
        arrived_at = arrivals->next();
        simulation.run_to(*arrived_at);
      } else {
        // A user starts again only when all have had their turn.
        const bool new_round = !step.is_crowd() && done % step.users.size() == 0;
        simulation.await_at_most(new_round ? 0 : step.concurrency - 1);
        if (!step.is_crowd() && done >= step.users.size()) arrived_at.reset();
      }
      if (step.is_crowd()) {
        start_crowd_user(simulation, *arrived_at);
      } else {
        simulation.start_named_user(named_user(step.users[done % step.users.size()]), task,
                                    arrived_at);
      }
    }
  }

  void run_step(Simulation& simulation, const Step& step) {
    const auto index = result_.steps.size();
    UserTask task{step.attack, step.target, step.server, nullptr, step.written};
    std::optional<ChangeNotice> notice;
    const auto now = simulation.now();
    auto holders =
        transformed(step.users, [&](UserId user) { return named_user(user)->wallet->holder; });
    if (step.change) notice = apply(*step.change, *named_user(step.users.front())->wallet);
    checks_.begin_step(now, step, std::move(holders));
    if (step.accomplice) {
      pool_knowledge(*named_user(step.users.front()), *named_user(*step.accomplice));
      task.accomplice = named_user(*step.accomplice)->wallet;
    }
    latest_ = now;
    for (auto& tracer : tracers_) trace_step(tracer, now, scenario_, index);
    if (notice) simulation.notify_servers(*notice);

    // Real sockets have no outage to wait for.
    if (step.wait && options_.transport == Transport::sim) simulation.run_to(now + *step.wait);
    start_retrievals(simulation, step, task, now);
    simulation.settle();
    finish(latest_ = simulation.now(), step);
  }

  [[nodiscard]] std::uint64_t solved_own_chunks(const UserState& user,
                                                const Entitlement& owned) const {
    std::uint64_t solved = 0;
    for (const auto index : each<ChunkIndex>(scenario_.scheme.chunk_count())) {
      const ChunkSum chunk{{user.wallet->policy, index}};
      if (user.solver->knowledge().solve(chunk) == stored_sum(deployment_.database, chunk)) {
        ++solved;
      }
    }
    return index_of(owned.messages, user.wallet->policy) ? solved : 0;
  }

  void check_thefts(UserId user, const Step& step, StepResult& result) {
    const auto& state = *named_user(user);
    const auto& owned = checks_.secrecy.entitlement(state.wallet->holder);
    const auto wrong_before = result.wrong_decodings;
    const auto loot_before = result.loot.size();
    verify_thefts(*state.solver, owned, step.target, deployment_.database, scenario_.chunk_bytes(),
                  result, std::bind_front(&RunOptions::report_progress, &options_));
    // Loot from spoilt answers is no loot, and no fault of the solver's.
    if (result.wrong_decodings > wrong_before &&
        std::ranges::any_of(solver_users_[state.solver.get()], [&](const UserState* other) {
          return checks_.deliveries.was_deceived(other->wallet->holder);
        })) {
      result.wrong_decodings = wrong_before;
    }
    if (step.written && step.users.size() == 1) result.own_chunks = solved_own_chunks(state, owned);
    const auto loot = std::span(result.loot).subspan(loot_before);
    const FileExposure exposure{scenario_, *state.solver, owned.messages};
    result.exposed_file_bytes += exposure.describe(loot);
    for (auto& taken : loot) taken.user = step.users.size() > 1 ? *state.name : "";
    if (!options_.keep_loot) return;
    for (auto& [name, file] : exposure.gather(loot)) {
      result_.stolen_files[user][name] = std::move(file);
    }
  }

  void finish(Micros now, const Step& step) {
    auto& result = result_.steps.emplace_back(checks_.end_step(now));
    std::set<const AnswerSolver*> searched{nullptr};
    for (const auto user : step.users) {
      const auto& state = *named_user(user);
      if (searched.insert(state.solver.get()).second) check_thefts(user, step, result);
      if (const auto message = checks_.deliveries.messages().find(state.wallet->holder);
          message != checks_.deliveries.messages().end()) {
        result_.retrieved[user] = message->second;
      }
      if (!scenario_.files.empty() && step.is_honest() && !step.change &&
          scenario_.file_map.files_of(state.wallet->policy).empty()) {
        result.without_file.push_back(*state.name);
      }
    }
    judge_step(scenario_, result_);
    if (tracers_.empty()) return;
    const auto owned =
        step.users.size() == 1
            ? checks_.secrecy.entitlement(named_user(step.users.front())->wallet->holder).messages
            : std::vector<Policy>();
    for (auto& tracer : tracers_) trace_result(tracer, now, scenario_, result_, owned);
  }

  const Scenario& scenario_;
  const RunOptions& options_;
  Deployment deployment_;
  std::vector<Tracer> tracers_;
  RunChecks checks_;

  Random holder_ids_;
  Random crowd_attributes_;
  std::set<UserId> answer_keepers_ = scenario_.answer_keepers();
  std::map<UserId, std::shared_ptr<UserState>> named_users_;
  std::map<const AnswerSolver*, std::vector<UserState*>> solver_users_;
  std::uint64_t crowd_user_count_ = 0;
  /// How many retrievals of the present step have been started.
  std::size_t begun_ = 0;
  Micros latest_{};
  RunResult result_;
};

}  // namespace

RunResult run_scenario(const Scenario& scenario, const RunOptions& options,
                       const Database& database) {
  return ScenarioRunner(scenario, options, database).run();
}

RunResult run_scenario(const Scenario& scenario, const RunOptions& options) {
  return run_scenario(scenario, options, build_database(scenario, options));
}

}  // namespace dapac
