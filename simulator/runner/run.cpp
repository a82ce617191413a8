#include "simulator/runner/run.hpp"

#include <fmt/format.h>

#include "simulator/checkers/theft_check.hpp"
#include "simulator/programs/run_programs.hpp"
#include "simulator/runner/confirmation.hpp"
#include "simulator/runner/expectations.hpp"
#include "simulator/runner/file_exposure.hpp"
#include "simulator/runner/pacer.hpp"
#include "simulator/runner/run_checks.hpp"
#include "simulator/runner/trace_events.hpp"
#include "simulator/runner/warnings.hpp"

namespace dapac {
namespace {

std::vector<Tracer> tracers_for(const Scenario& scenario, const RunOptions& options) {
  std::vector<Tracer> tracers;
  const auto add = [&](const TraceRequest& request) {
    tracers.emplace_back(request, scenario, scenario.chunk_bytes(), !scenario.observers.empty());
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
        timeout_(scenario.timeout(options.transport)),
        deployment_(scenario.deployed(database, options.seed)),
        tracers_(tracers_for(scenario, options)),
        programs_(options.programs, scenario, deployment_, options.transport),
        checks_(scenario, deployment_, options, timeout_, tracers_, programs_.observers()),
        holder_ids_(holder_ids(options.seed)),
        crowd_attributes_(seeded_key(options.seed, "crowd attributes")) {
    deployment_.threads = options.threads;
    result_.seed = options.seed;
    result_.transport = options.transport;
    result_.programs = programs_.uses();
    result_.common_randomness_bytes =
        common_randomness_chunks(scenario.scheme) * scenario.chunk_bytes();
  }

  RunResult run() && {
    for (auto& tracer : tracers_) trace_setup(tracer, scenario_, result_, deployment_.database);
    judge_observers(run_steps());
    result_.programs = programs_.uses();
    result_.outages_met = checks_.traffic.outages_met();
    add_warnings(scenario_, result_);
    const auto counted =
        result_.warnings.size() -
        (options_.strict == Strictness::in_a_swarm ? result_.chance_warnings.size() : 0);
    if (options_.strict != Strictness::none && counted > 0) {
      result_.fail_for_warnings(counted);
    }
    std::ranges::copy(scenario_.remarks, std::back_inserter(result_.warnings));
    result_.fingerprint = checks_.fingerprint.text();
    for (auto& tracer : tracers_) trace_end(tracer, latest_, scenario_, result_);
    return std::move(result_);
  }

 private:
  /// Returns whether they all ended.
  bool run_steps() {
    try {
      Simulation simulation(simulation_settings());
      for (const auto& step : scenario_.steps) run_step(simulation, step);
      programs_.collect_guesses([&](const event::Guessed& one) { checks_.on_event(latest_, one); });
    } catch (const RunError& error) {
      break_off(error);
      checks_.guesses.end_run();
      return false;
    }
    checks_.guesses.end_run();
    return true;
  }

  void break_off(const RunError& error) {
    result_.cut_short = dynamic_cast<const OutOfMemory*>(&error) != nullptr;
    const auto done = result_.steps.size();
    FailureCause cause{Cause::error};
    if (done < scenario_.steps.size()) cause.step = done;
    auto text = fmt::format("{}: {}.", cause.step ? fmt::format("Step {}", done + 1) : "At the end",
                            error.what());
    if (const auto* of_a_program = dynamic_cast<const ProgramError*>(&error)) {
      const auto& fault = result_.program_fault.emplace(of_a_program->fault);
      if (fault.kind == ProgramFault::Kind::difference) cause.cause = Cause::nonconforming;
      text += fault.details_text();
    }
    result_.fail(cause, std::move(text));
  }

  /// It leaves no trace, and only its observer counts.
  std::optional<ObserverFindings> run_for_observer(const Scenario& scenario) {
    auto options = options_;
    options.trace.reset();
    options.log = nullptr;
    options.views.reset();
    options.keep_messages = options.keep_loot = false;
    ScenarioRunner runner(scenario, options, deployment_.database);
    if (runner.run_steps()) return runner.checks_.guesses.findings().front();
    if (const auto& broken = runner.result_; broken.program_fault) {
      result_.program_fault = broken.program_fault;
      result_.fail({broken.causes.back().cause},
                   "In the run with shuffled users: " + broken.failures.back());
    }
    return std::nullopt;
  }

  void judge_observers(bool steps_ended) {
    const auto run_again = [&](const Scenario& shuffled) {
      return steps_ended ? run_for_observer(shuffled) : std::nullopt;
    };
    for (const auto& found : checks_.guesses.findings()) {
      const auto at = result_.observers.size();
      const auto& result =
          result_.observers.emplace_back(confirmed(found, scenario_, at, options_.seed, run_again));
      if (auto failure = judge_observer(scenario_.observers[at], result)) {
        result_.fail(
            {result.verdict == ObserverVerdict::leak ? Cause::privacy : Cause::expectation},
            std::move(*failure));
      }
    }
  }

  SimulationSettings simulation_settings() {
    SimulationSettings settings{
        .deployment = deployment_,
        .code = scenario_.code,
        .keepers = keepers_,
        .network = scenario_.network,
        .frames = scenario_.frame_limits(),
        .chunk_bytes = scenario_.chunk_bytes(),
        .timeout = timeout_,
        .transport = options_.transport,
        .seed = options_.seed,
        .observers = transformed(scenario_.observers, &Observer::watch),
        .event_sink = [this](Micros time,
                             const Event& event) { checks_.on_event(latest_ = time, event); },
        .stop = options_.stop,
        .on_detect = scenario_.on_detect,
        .population = scenario_.observers.empty() ? nullptr : scenario_.observers_population(),
        .tells_views = options_.views.has_value(),
        .outside = programs_.actors()};
    for (auto [server, lie] : scenario_.liars) {
      // Real time would decide who is lied to, and the seed would not.
      if (options_.transport == Transport::tcp) {
        std::tie(lie.at, lie.length) = std::pair(Micros{}, std::nullopt);
      }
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
    const auto planned = scenario_.steps.at(index).retrievals();
    options_.progress(what, std::min(checks_.retrievals_ended(), planned), planned);
  }

  UserState new_user(std::string name, Policy policy, const Key& key) {
    const auto holder = as<Holder>(holder_ids_.word());
    return {std::make_shared<const std::string>(std::move(name)), holder,
            UserSecrets{enrol(scenario_.scheme.shape(), deployment_.issuers, holder, policy),
                        Random(key)},
            scenario_.replicas.need_routes() ? derive(key, "routes", {}) : Key{}};
  }

  void admit(UserState& state, std::optional<UserId> id, bool is_a_keeper) {
    checks_.admit(latest_, state.secrets->wallet, *state.name, id, is_a_keeper);
    if (is_a_keeper) keepers_.admit(*std::exchange(state.secrets, std::nullopt));
  }

  /// A named user is enrolled in the first step that it takes part in.
  Holder enrolled(Simulation& simulation, UserId id) {
    if (const auto known = holders_.find(id); known != holders_.end()) return known->second;
    const auto& [name, policy] = scenario_.users[raw(id)];
    auto state = new_user(name, policy, seeded_key(options_.seed, "user", raw(id)));
    const auto holder = holders_[id] = state.holder;
    auto* program = programs_.user(name);
    admit(state, id, program != nullptr || keeper_ids_.contains(id));
    simulation.add_named_user(std::move(state), program);
    return holder;
  }

  void start_crowd_user(Simulation& simulation, Order order) {
    const auto number = ++crowd_user_count_;
    const auto policy =
        scenario_.population
            ? scenario_.population->draw(crowd_attributes_)
            : as<Policy>(crowd_attributes_.below(scenario_.scheme.shape().policy_count()));
    auto state = new_user(fmt::format("crowd#{}", number), policy,
                          seeded_key(options_.seed, "visitor", number));
    auto* program = programs_.user({});
    admit(state, std::nullopt, program != nullptr);
    simulation.start_crowd_user(std::move(state), std::move(order), program);
  }

  Pacer pacer(Simulation& simulation) const {
    const auto number = result_.steps.size();
    return {simulation, scenario_.steps[number], number, options_.seed, latest_};
  }

  void take(Simulation& simulation, const Retrieve& step) {
    UserTask task{step.conduct, step.target, std::nullopt};
    if (step.accomplice) {
      // Accomplices share all that they know, from their first step together on.
      const auto holder = holders_.at(step.users.front());
      task.accomplice = enrolled(simulation, *step.accomplice);
      checks_.secrecy.join(holder, *task.accomplice);
      keepers_.join(holder, *task.accomplice);
    }
    pacer(simulation).pace([&](std::size_t place, Order order) {
      order.task = task;
      simulation.start_named_user(holders_.at(step.users[place]), std::move(order));
    });
  }

  void take(Simulation& simulation, const Crowd& /*crowd*/) {
    pacer(simulation).pace([&](std::size_t /*place*/, Order order) {
      start_crowd_user(simulation, std::move(order));
    });
  }

  void take(Simulation& simulation, const Change& change) {
    change_credentials(simulation, change.user, {change.to, change.reissued, {}});
  }

  void take(Simulation& simulation, const Revoke& revoke) {
    change_credentials(simulation, revoke.user, {revoke.policy, {}, revoke.withdrawn});
  }

  void take(Simulation& simulation, const Wait& wait) const {
    // Real sockets have no outage to wait for.
    if (options_.transport == Transport::sim) simulation.run_to(latest_ + wait.length);
  }

  void change_credentials(Simulation& simulation, UserId user, const CredentialChange& change) {
    auto& wallet = keepers_.wallet(holders_.at(user));
    const auto notice = change.apply(scenario_.scheme.shape(), deployment_.issuers, wallet,
                                     checks_.secrecy.highest_answered(wallet.holder));
    checks_.restate(latest_, wallet, scenario_.users[raw(user)].name);
    for (auto& tracer : tracers_) trace_notices(tracer, latest_, scenario_, user, notice);
    simulation.notify_servers(notice);
  }

  void run_step(Simulation& simulation, const Step& step) {
    latest_ = simulation.now();
    checks_.begin_step(latest_, step, transformed(step.users(), [&](UserId user) {
                         return enrolled(simulation, user);
                       }));
    for (auto& tracer : tracers_) trace_step(tracer, latest_, scenario_, result_.steps.size());
    std::visit([&](const auto& action) { this->take(simulation, action); }, step.action);
    simulation.settle();
    finish(latest_ = simulation.now(), step);
  }

  [[nodiscard]] std::uint64_t solved_own_chunks(const AnswerSolver& solver, Policy own,
                                                const Entitlement& owned) const {
    std::uint64_t solved = 0;
    for (const auto index : each<ChunkIndex>(scenario_.scheme.chunk_count())) {
      const ChunkSum chunk{{own, index}};
      if (solver.solve(chunk) == stored_sum(deployment_.database, chunk)) {
        ++solved;
      }
    }
    return index_of(owned.messages, own) ? solved : 0;
  }

  void check_thefts(UserId user, const Step& step, StepResult& result) {
    const auto holder = holders_.at(user);
    const auto& solver = keepers_.solver(holder);
    const auto& owned = checks_.secrecy.entitlement(holder);
    const auto* retrieve = step.retrieve();
    const auto wrong_before = result.wrong_decodings;
    const auto loot_before = result.loot.size();
    verify_thefts(solver, owned, retrieve ? retrieve->target : std::nullopt, deployment_.database,
                  scenario_.chunk_bytes(), result,
                  std::bind_front(&RunOptions::report_progress, &options_));
    // Loot from spoilt answers is no loot, and no fault of the solver's.
    if (result.wrong_decodings > wrong_before &&
        std::ranges::any_of(keepers_.pool(holder), [&](Holder member) {
          return checks_.deliveries.was_deceived(member);
        })) {
      result.wrong_decodings = wrong_before;
    }
    if (retrieve != nullptr && retrieve->is_written() && step.users().size() == 1) {
      result.own_chunks = solved_own_chunks(solver, checks_.secrecy.policy_of(holder), owned);
    }
    const auto loot = std::span(result.loot).subspan(loot_before);
    const FileExposure exposure{scenario_, solver, owned.messages};
    result.exposed_file_bytes += exposure.describe(loot);
    for (auto& taken : loot) {
      taken.user = step.users().size() > 1 ? scenario_.users[raw(user)].name : "";
    }
    if (!options_.keep_loot) return;
    for (auto& [name, file] : exposure.gather(loot)) {
      result_.stolen_files[user][name] = std::move(file);
    }
  }

  void finish(Micros now, const Step& step) {
    auto& result = result_.steps.emplace_back(checks_.end_step(now));
    std::set<const AnswerSolver*> searched;
    for (const auto user : step.users()) {
      const auto holder = holders_.at(user);
      if (keepers_.contains(holder) && searched.insert(&keepers_.solver(holder)).second) {
        check_thefts(user, step, result);
      }
      if (const auto message = checks_.deliveries.messages().find(holder);
          message != checks_.deliveries.messages().end()) {
        result_.retrieved[user] = message->second;
      }
      if (!scenario_.files.empty() && step.is_honest() && step.retrieve() != nullptr &&
          scenario_.file_map.files_of(checks_.secrecy.policy_of(holder)).empty()) {
        result.without_file.push_back(scenario_.users[raw(user)].name);
      }
    }
    judge_step(scenario_, timeout_, result_);
    if (tracers_.empty()) return;
    const auto owned = step.users().size() == 1
                           ? checks_.secrecy.entitlement(holders_.at(step.users().front())).messages
                           : std::vector<Policy>();
    for (auto& tracer : tracers_) trace_result(tracer, now, scenario_, result_, owned);
  }

  const Scenario& scenario_;
  const RunOptions& options_;
  Micros timeout_;
  Deployment deployment_;
  std::vector<Tracer> tracers_;
  RunPrograms programs_;
  RunChecks checks_;

  Random holder_ids_;
  Random crowd_attributes_;
  std::set<UserId> keeper_ids_ = scenario_.answer_keepers();
  AnswerKeepers keepers_{scenario_.scheme, scenario_.code};
  std::map<UserId, Holder> holders_;
  std::uint64_t crowd_user_count_ = 0;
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
