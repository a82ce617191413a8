#include "runner/run.hpp"

#include <fmt/core.h>

#include "runner/expectations.hpp"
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
                   scenario_.software.client,
                   scenario_.network,
                   scenario_.frame_limits(),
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
    return plan;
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
      person->notebook = std::make_shared<Notebook>(scenario_.scheme, deployment_.safeguards);
    }
    referee_.admit_regular(*person->wallet);
    return person;
  }

  /// Accomplices share one notebook from their first pool on.
  void conspire(const Person& one, const Person& other) {
    referee_.join(one.wallet->holder, other.wallet->holder);
    const auto absorbed = other.notebook;
    if (one.notebook == absorbed) return;
    one.notebook->copy_from(*absorbed);
    for (const auto& [id, person] : regulars_) {
      if (person->notebook == absorbed) person->notebook = one.notebook;
    }
  }

  [[nodiscard]] std::vector<Policy> owned_by(const Person& user) const {
    if (!user.notebook) return {user.wallet->policy};
    std::vector<Policy> owned;
    for (const auto& [id, person] : regulars_) {
      if (person->notebook == user.notebook) owned.push_back(person->wallet->policy);
    }
    return owned;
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

  void perform(Stage& stage, const Step& step) {
    const auto index = result_.steps.size();
    std::shared_ptr<Person> user;
    Mission mission{step.attack, step.target, step.server, nullptr, step.written};
    stage.exclusively([&](Micros now) {
      if (step.user) user = regular(*step.user);
      referee_.begin_step(now, step, user ? std::optional(user->wallet->holder) : std::nullopt);
      if (step.accomplice) {
        conspire(*user, *regular(*step.accomplice));
        mission.accomplice = regular(*step.accomplice)->wallet;
      }

      if (tracer_) trace_step(*tracer_, latest_ = now, scenario_, index);
    });

    const auto what = fmt::format("step {} of {}", index + 1, scenario_.steps.size());
    for (std::size_t done = 0; done < step.count; ++done) {
      if (options_.progress) options_.progress(what, done, step.count);
      stage.await_at_most(step.concurrency - 1);
      if (user) {
        stage.send_regular(user, mission);
      } else {
        send_visitor(stage);
      }
    }
    stage.settle();
    stage.exclusively([&](Micros now) { conclude(latest_ = now, step, user.get()); });
  }

  void conclude(Micros now, const Step& step, const Person* user) {
    auto& result = result_.steps.emplace_back(referee_.end_step());
    const auto owned = user != nullptr ? owned_by(*user) : std::vector<Policy>();
    if (user != nullptr && user->notebook) {
      const auto wrong_before = result.wrong_decodings;
      inspect_loot(*user->notebook, owned, step.target, deployment_.database, result);
      // Loot from spoilt answers is no loot, and no fault of the solver's.
      if (std::ranges::any_of(regulars_, [&](const auto& other) {
            return other.second->notebook == user->notebook &&
                   referee_.was_deceived(other.second->wallet->holder);
          })) {
        result.wrong_decodings = wrong_before;
      }
    }
    if (auto message = referee_.take_message(); message && step.user && options_.keep_messages) {
      result_.retrieved[*step.user] = std::move(message);
    }
    for (auto& failure :
         judge_step(scenario_, result_.steps.size() - 1, result, options_.transport)) {
      result_.failures.push_back(std::move(failure));
    }
    if (tracer_) trace_result(*tracer_, now, scenario_, result_, owned);
  }

  const Scenario& scenario_;
  const RunOptions& options_;
  Deployment deployment_;
  std::unique_ptr<Tracer> tracer_;
  Referee referee_;
  Random holder_ids_;
  Random crowd_attributes_;
  std::set<UserId> answer_keepers_ = scenario_.answer_keepers();
  std::map<UserId, std::shared_ptr<Person>> regulars_;
  std::uint64_t visitor_count_ = 0;
  Micros latest_{};
  RunResult result_;
};

}  // namespace

RunResult run_scenario(const Scenario& scenario, const RunOptions& options,
                       const Database& database) {
  return Director(scenario, options, database).run();
}

RunResult run_scenario(const Scenario& scenario, const RunOptions& options) {
  if (options.progress) options.progress("building the database", 0, 1);
  return run_scenario(scenario, options, build_database(scenario, options));
}

}  // namespace dapac
