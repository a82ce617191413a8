#include "runner/run.hpp"

#include <fmt/core.h>

#include "runner/expectations.hpp"
#include "runner/exposure.hpp"
#include "runner/loot.hpp"
#include "runner/narration.hpp"
#include "runner/referee.hpp"
#include "runner/stock.hpp"
#include "runner/warnings.hpp"

namespace dapac {
namespace {

/// Casts the actors of one run, and takes them through the steps.
class Director {
 public:
  Director(const Scenario& scenario, const RunOptions& options, const Database& database)
      : scenario_(scenario),
        options_(options),
        deployment_(scenario.scheme, database, scenario.software.safeguards, options.seed),
        tracer_(options.trace
                    ? std::make_unique<Tracer>(*options.trace, scenario.attributes, scenario.scheme)
                    : nullptr),
        referee_(scenario, deployment_, options, tracer_.get()),
        holder_ids_(seeded_key(options.seed, "holder ids")),
        crowd_attributes_(seeded_key(options.seed, "crowd attributes")) {
    deployment_.threads = options.threads;
    result_.seed = options.seed;
    result_.transport = options.transport;
    result_.common_randomness_bytes =
        common_randomness_chunks(scenario.scheme) * database.chunk_bytes();
  }

  RunResult run() && {
    if (tracer_) trace_setup(*tracer_, scenario_, result_, deployment_.database);
    try {
      Stage stage(plan());
      for (const auto& step : scenario_.steps) perform(stage, step);
    } catch (const Breakdown& breakdown) {
      result_.cut_short = dynamic_cast<const OutOfMemory*>(&breakdown) != nullptr;
      result_.failures.push_back(
          fmt::format("Step {}: {}.", result_.steps.size() + 1, breakdown.what()));
    }
    result_.observers = referee_.scores();
    for (std::size_t at = 0; at < result_.observers.size(); ++at) {
      if (auto failure = judge_observer(scenario_.observers[at], result_.observers[at])) {
        result_.failures.push_back(std::move(*failure));
      }
    }
    result_.outages_met = referee_.outages_met();
    result_.warnings = warnings_of(scenario_, result_);
    if (options_.strict && !result_.warnings.empty()) {
      result_.failures.push_back(
          fmt::format("--strict allows no warning, and this run has {}.", result_.warnings.size()));
    }
    result_.fingerprint = referee_.fingerprint();
    if (tracer_) trace_end(*tracer_, latest_, scenario_, result_);
    return std::move(result_);
  }

 private:
  StagePlan plan() {
    StagePlan plan{deployment_,
                   scenario_.software,
                   scenario_.network,
                   scenario_.frame_limits(),
                   scenario_.timeout(options_.transport),
                   options_.transport,
                   options_.seed,
                   {},
                   {},
                   options_.stop};
    for (const auto& observer : scenario_.observers) plan.observers.push_back(observer.watches);
    for (const auto& [server, lie] : scenario_.liars) {
      plan.liars.emplace(server, Liar{lie, seeded_key(options_.seed, "liar", raw(server))});
    }
    if (scenario_.is_signed()) plan.owner = owner_of(options_.seed).public_key();
    plan.on_detect = scenario_.on_detect;
    plan.witness = [this](Micros time, const Event& event) {
      referee_.hear(latest_ = time, event);
    };
    if (options_.progress) {
      plan.pulse = [this](std::uint64_t simulated_users) { show_progress(simulated_users); };
    }
    return plan;
  }

  void show_progress(std::uint64_t simulated_users) const {
    const auto index = result_.steps.size();
    auto what = fmt::format("step {} of {}", index + 1, scenario_.steps.size());
    if (simulated_users > 0)
      what += ", observers trained on " + count_text(simulated_users, "user");
    options_.progress(what, begun_, scenario_.steps.at(index).retrievals());
  }

  Person new_person(std::string name, Policy policy, const Key& key) {
    auto wallet = enrol(scenario_.scheme.shape(), deployment_.issuers,
                        as<Holder>(holder_ids_.word()), policy);
    return {std::make_shared<const std::string>(std::move(name)),
            std::make_shared<Wallet>(std::move(wallet)), Random(key), nullptr};
  }

  const std::shared_ptr<Person>& regular(UserId id) {
    auto& person = regulars_[id];
    if (person) return person;
    const auto& [name, policy] = scenario_.users[raw(id)];
    person = std::make_shared<Person>(
        new_person(name, policy, seeded_key(options_.seed, "user", raw(id))));
    if (answer_keepers_.contains(id)) {
      person->solver = std::make_shared<AnswerSolver>(scenario_.scheme, deployment_.safeguards);
    }
    referee_.admit_regular(*person->wallet);
    return person;
  }

  /// Accomplices share one knowledge from their first pool on.
  void conspire(const Person& one, const Person& other) {
    referee_.join(one.wallet->holder, other.wallet->holder);
    const auto absorbed = other.solver;
    if (one.solver == absorbed) return;
    one.solver->copy_from(*absorbed);
    for (const auto& [id, person] : regulars_) {
      if (person->solver == absorbed) person->solver = one.solver;
    }
  }

  void send_visitor(Stage& stage) {
    const auto number = ++visitor_count_;
    const auto policy =
        as<Policy>(crowd_attributes_.below(scenario_.scheme.shape().policy_count()));
    auto person = new_person(fmt::format("crowd#{}", number), policy,
                             seeded_key(options_.seed, "visitor", number));
    stage.exclusively([&](Micros /*now*/) { referee_.admit_visitor(*person.wallet); });
    stage.send_visitor(std::move(person));
  }

  /// Changes the wallet, and returns what servers must be told.
  ChangeNotice apply(const Move& move, Wallet& wallet) {
    const auto& shape = scenario_.scheme.shape();
    std::map<Claim, bool> revoked;
    for (const auto attribute : members(move.reissued | move.withdrawn)) {
      revoked[{wallet.holder, attribute, shape.value(wallet.policy, attribute)}] = true;
      if (!contains(move.reissued, attribute)) continue;
      wallet.reissue(shape, deployment_.issuers[raw(attribute)], shape.value(move.to, attribute));
      revoked[{wallet.holder, attribute, shape.value(move.to, attribute)}] = false;
    }
    wallet.revoked = wallet.revoked | move.withdrawn;
    referee_.restate(wallet);
    return {wallet.holder, revoked, referee_.highest_answered(wallet.holder)};
  }

  void perform(Stage& stage, const Step& step) {
    const auto index = result_.steps.size();
    UserTask task{step.attack, step.target, step.server, nullptr, step.written};
    std::optional<ChangeNotice> notice;
    stage.exclusively([&](Micros now) {
      std::vector<Holder> holders;
      holders.reserve(step.users.size());
      for (const auto user : step.users) holders.push_back(regular(user)->wallet->holder);
      if (step.move) notice = apply(*step.move, *regular(step.users.front())->wallet);
      referee_.begin_step(now, step, std::move(holders));
      if (step.accomplice) {
        conspire(*regular(step.users.front()), *regular(*step.accomplice));
        task.accomplice = regular(*step.accomplice)->wallet;
      }
      if (tracer_) trace_step(*tracer_, latest_ = now, scenario_, index);
    });
    if (notice) stage.notify_servers(*notice);

    for (std::size_t done = 0; done < step.retrievals(); ++done) {
      begun_ = done;
      // A user starts again only when all have had their turn.
      const bool new_round = !step.is_crowd() && done % step.users.size() == 0;
      stage.await_at_most(new_round ? 0 : step.concurrency - 1);
      if (step.is_crowd()) {
        send_visitor(stage);
      } else {
        stage.send_regular(regular(step.users[done % step.users.size()]), task);
      }
    }
    stage.settle();
    stage.exclusively([&](Micros now) { conclude(latest_ = now, step); });
  }

  void search(UserId user, const Step& step, StepResult& result) {
    const auto& person = *regular(user);
    const auto& owned = referee_.entitlement(person.wallet->holder);
    const auto wrong_before = result.wrong_decodings;
    const auto loot_before = result.loot.size();
    verify_thefts(*person.solver, owned, step.target, deployment_.database, result,
                  std::bind_front(&RunOptions::pulse, &options_));
    // Loot from spoilt answers is no loot, and no fault of the solver's.
    if (result.wrong_decodings > wrong_before &&
        std::ranges::any_of(regulars_, [&](const auto& other) {
          return other.second->solver == person.solver &&
                 referee_.was_deceived(other.second->wallet->holder);
        })) {
      result.wrong_decodings = wrong_before;
    }
    const auto loot = std::span(result.loot).subspan(loot_before);
    const Exposure exposure{scenario_, files_, *person.solver, owned.messages};
    result.exposed_file_bytes += exposure.describe(loot);
    for (auto& taken : loot) taken.user = step.users.size() > 1 ? *person.name : "";
    if (!options_.keep_loot) return;
    for (auto& [name, bytes] : exposure.gather(loot)) {
      result_.stolen_files[user].erase(name + ".partial");
      result_.stolen_files[user][name] = std::move(bytes);
    }
  }

  void conclude(Micros now, const Step& step) {
    auto& result = result_.steps.emplace_back(referee_.end_step());
    std::set<const AnswerSolver*> searched{nullptr};
    for (const auto user : step.users) {
      const auto& person = *regular(user);
      if (searched.insert(person.solver.get()).second) search(user, step, result);
      if (const auto message = referee_.messages().find(person.wallet->holder);
          message != referee_.messages().end()) {
        result_.retrieved[user] = message->second;
      }
      if (scenario_.files.empty() || !step.is_honest() || step.move) continue;
      if (const auto* file = files_.file_of(person.wallet->policy)) {
        ++result.readers[file->source.name];
      } else {
        result.without_file.push_back(*person.name);
      }
    }
    for (auto& failure :
         judge_step(scenario_, result_.steps.size() - 1, result, options_.transport)) {
      result_.failures.push_back(std::move(failure));
    }
    if (!tracer_) return;
    const auto owned =
        step.users.size() == 1
            ? referee_.entitlement(regular(step.users.front())->wallet->holder).messages
            : std::vector<Policy>();
    trace_result(*tracer_, now, scenario_, result_, owned);
  }

  const Scenario& scenario_;
  const RunOptions& options_;
  Deployment deployment_;
  std::unique_ptr<Tracer> tracer_;
  Referee referee_;
  FileMap files_{scenario_};
  Random holder_ids_;
  Random crowd_attributes_;
  std::set<UserId> answer_keepers_ = scenario_.answer_keepers();
  std::map<UserId, std::shared_ptr<Person>> regulars_;
  std::uint64_t visitor_count_ = 0;
  /// How many retrievals of the present step have been started.
  std::size_t begun_ = 0;
  Micros latest_{};
  RunResult result_;
};

}  // namespace

RunResult run_scenario(const Scenario& scenario, const RunOptions& options,
                       const Database& database) {
  return Director(scenario, options, database).run();
}

RunResult run_scenario(const Scenario& scenario, const RunOptions& options) {
  return run_scenario(scenario, options, build_database(scenario, options));
}

}  // namespace dapac
