#include "simulator/runner/warnings.hpp"

#include "simulator/runner/expectations.hpp"

#include <fmt/format.h>

namespace dapac {
namespace {

class WarningCollector {
 public:
  WarningCollector(const Scenario& scenario, RunResult& run) : scenario_(scenario), run_(run) {}

  void collect() && {
    warnings_ = scenario_.warnings;
    if (const auto warning = seed_warning(run_.seed)) warnings_.push_back(*warning);
    for (std::size_t index = 0; index < run_.steps.size(); ++index) {
      check_step(index);
      check_pacing(index);
    }
    // A run that broke down has failed already, and did not get to test the rest.
    if (run_.steps.size() < scenario_.steps.size() || run_.program_fault) return;
    for (std::size_t at = 0; at < run_.observers.size(); ++at) {
      check_observer(scenario_.observers[at], run_.observers[at]);
    }
    if (run_.outcomes().empty()) warn("Steps: none retrieves, so nothing was tested.");
    check_programs();
    check_flaws();
    check_liars();
    if (run_.transport == Transport::sim) {
      check_network();
    } else if (const auto ignored = ignored_over_tcp(scenario_)) {
      warn("Network: {}.", *ignored);
    }
  }

 private:
  template <class... Parts>
  void warn(fmt::format_string<Parts...> pattern, Parts&&... parts) {
    warnings_.push_back(fmt::format(pattern, std::forward<Parts>(parts)...));
  }

  /// For what another seed might not give. Its first clause is the same under all that do.
  template <class... Parts>
  void warn_by_chance(const std::string& subject, fmt::format_string<Parts...> pattern,
                      Parts&&... parts) {
    const auto text = fmt::format(pattern, std::forward<Parts>(parts)...);
    warnings_.push_back(subject + ": " + text);
    run_.chance_warnings.push_back(subject + ": " + text.substr(0, text.find_first_of(",:")));
  }

  [[nodiscard]] std::uint64_t total(std::uint64_t StepResult::*figure) const {
    std::uint64_t sum = 0;
    for (const auto& step : run_.steps) sum += step.*figure;
    return sum;
  }

  void check_step(std::size_t index) {
    const auto& step = scenario_.steps[index];
    const auto& result = run_.steps[index];
    const bool about_secrecy =
        !step.is_honest() || step.expects({"leaked_bytes", "leaked_messages", "stolen",
                                           "stolen_bytes", "exposed_file_bytes"});
    if (about_secrecy && step.retrievals() > 0 && !result.tests_secrecy) {
      warn_by_chance(fmt::format("Step {}", index + 1),
                     "{} was not tested, since no retrieval heard from every server; silent: {}.",
                     step.is_honest() ? "secrecy" : "the attack",
                     joined(silent_servers(names_of(scenario_.attributes), result)));
    }
    for (const auto& [outcome, count] : result.outcomes) {
      if (!is_excused_by_another_failure(step, outcome)) continue;
      warn(
          "Step {}: {} ended as {}, which passes only because another failure is expected; name it "
          "in `outcomes`.",
          index + 1, count_text(count, "retrieval"), keyword(outcome));
    }
    // `steer` decodes the user's own message only if it found no group to steer.
    if (step.retrieve() != nullptr && step.retrieve()->runs(Attack::steer) &&
        result.outcomes.contains(Outcome::retrieved)) {
      warn(
          "Step {}: steer sent only honest queries, since no group serves the user and the target "
          "alike.",
          index + 1);
    }
    if (scenario_.network.compute.empty() && step.expects({"load.busy", "load.longest_queue"})) {
      warn(
          "Step {}: without `compute`, servers are never busy and have no queue, so that tests "
          "nothing.",
          index + 1);
    }
    if (!scenario_.replicas.need_routes() && step.expects({"failovers"})) {
      warn("Step {}: without `replicas`, nobody fails over, so that tests nothing.", index + 1);
    }
    if (step.is_crowd() && step.expects({"stolen", "stolen_bytes"})) {
      warn("Step {}: a crowd does not try to steal, so only leaked_bytes tests its secrecy.",
           index + 1);
    }
    if (step.expects({"exposed_file_bytes"}) && (scenario_.files.empty() || step.is_crowd())) {
      warn("Step {}: exposed_file_bytes tests nothing without files and named users.", index + 1);
    }
    // A plain `stolen` or `stolen_bytes` excuses a leak of any size, so a larger leak would
    // otherwise pass unremarked.
    std::uint64_t stated = 0;
    if (step.equates({"stolen"})) {
      stated = scenario_.message_bytes / result.stolen.denominator() * result.stolen.numerator();
    }
    if (step.equates({"stolen_bytes"})) stated = result.stolen_bytes;
    if (stated > 0 && stated < result.leaked_bytes && result.newly_leaked_bytes > 0 &&
        !step.expects({"leaked_bytes", "leaked_messages"})) {
      warn("Step {}: the expected theft is {}, yet {} leaked; expect leaked_bytes to state it all.",
           index + 1, count_text(stated, "byte"), count_text(result.leaked_bytes, "byte"));
    }
  }

  void check_pacing(std::size_t index) {
    const auto& result = run_.steps[index];
    const auto subject = fmt::format("Step {}", index + 1);
    if (result.retrievals() > 0 && !result.figure("response_us.mean")) {
      warn_by_chance(subject, "no time was measured, since nobody arrived after the warm-up.");
    }
    // About this many were due and not begun. Chance alone makes a few, however long the step is.
    const auto backlog = seconds_in(result.held_up) * result.offered.real();
    if (backlog > std::max(1.0, static_cast<double>(result.retrievals()) / 20)) {
      warn_by_chance(
          subject,
          "the users could not offer the rate that was asked for: retrievals fell due at {}, but "
          "each user does "
          "one at a time, and began up to {} late. More users would load the servers in full.",
          frequency_text(result.offered.real()), duration_text(result.held_up));
    }
  }

  void check_observer(const Observer& observer, const ObserverResult& result) {
    const auto subject = "Observer " + observer.name;
    const auto& users = result.users.value();
    if (users.scored == 0) {
      warn_by_chance(subject, "privacy was not tested, since {}.",
                     index_of(run_.programs, "observer " + observer.name, &ProgramUse::part)
                         ? "its program named no honest user"
                         : "no honest user's queries reached all of its servers");
    } else if (result.shuffled == Shuffled::undecided) {
      warn_by_chance(subject,
                     "privacy was not tested: it guessed the named users well, but a second run "
                     "with their values shuffled did not settle it.");
    } else if (result.verdict == ObserverVerdict::too_few_samples && !observer.expected) {
      const bool all_are_drawn = users.scored == result.guesses;
      warn_by_chance(subject,
                     "privacy was not tested: it got {} of {} right, and a verdict takes {}{}.",
                     count_text(users.whole.correct, ""),
                     count_text(users.scored, "guess", "guesses"), count_text(enough_guesses, ""),
                     all_are_drawn ? "" : " about users whose hidden values vary");
    }
    const auto unseen = scenario_.lying_servers() - set_of(observer.watches);
    if (unseen != ServerSet{} && scenario_.on_detect == OnDetect::retry) {
      warn(
          "Observer {}: it does not know of the lies of {}, so it may miss what retries give away.",
          observer.name, joined(names_of(scenario_.attributes, unseen)));
    }
  }

  void check_programs() {
    const auto has_role = [&](ProgramRole role) {
      return index_of(run_.programs, role, &ProgramUse::role).has_value();
    };
    for (const auto& use : run_.programs) {
      if (use.deeds > 0 || use.role == ProgramRole::observer) continue;
      warn("Program for {}: it was not tested, since {}.", use.part,
           use.role == ProgramRole::server
               ? "no query reached that server"
               : "it plays only retrievals without `attack` or `queries`");
    }
    if (!has_role(ProgramRole::user)) return;
    if (!scenario_.observers.empty() && !index_of(run_.programs, "every user", &ProgramUse::part)) {
      warn("Observers: they study a program's habits only if it plays every user.");
    }
    for (const auto flaw : scenario_.flaws | std::views::filter(is_of_users)) {
      warn("Flaw {}: it is in dapac's own client, and not in the users that a program plays.",
           keyword(flaw));
    }
  }

  void check_flaws() {
    for (const auto flaw : scenario_.flaws) {
      if (is_of_users(flaw) && scenario_.observers.empty()) {
        warn("Flaw {}: it was not tested, since no observer watched.", keyword(flaw));
      } else if (!is_of_users(flaw) && total(&StepResult::newly_leaked_bytes) == 0) {
        warn_by_chance(fmt::format("Flaw {}", keyword(flaw)),
                       "it had no effect, since no step made anything leak.");
      }
    }
  }

  void check_liars() {
    for (const auto& liar : scenario_.liars) {
      const auto lied = [&](const StepResult& step) {
        return step.servers[raw(liar.first)].victims > 0;
      };
      if (std::ranges::none_of(run_.steps, lied)) {
        warn_by_chance("Liar " + scenario_.attributes[raw(liar.first)].name,
                       "it never got to lie.");
      }
    }
  }

  void check_network() {
    const auto& network = scenario_.network;
    const auto is_set = [&](Billionths LinkSettings::*chance) {
      return std::ranges::max(network.links, {}, chance).*chance != Billionths{};
    };
    if (is_set(&LinkSettings::loss) && total(&StepResult::losses) == 0) {
      warn_by_chance("Network", "loss had no effect, since no frame was lost.");
    }
    if (is_set(&LinkSettings::duplicate) && total(&StepResult::duplicates) == 0) {
      warn_by_chance("Network", "duplicate had no effect, since no frame came twice.");
    }
    for (std::size_t at = 0; at < network.outages.size(); ++at) {
      if (run_.outages_met[at]) continue;
      const auto& outage = network.outages[at];
      warn_by_chance("Network", "the {} of {} at {} met no frame.", keyword(outage.kind),
                     outage.replica ? scenario_.name_of(outage.server, *outage.replica)
                                    : scenario_.attributes[raw(outage.server)].name,
                     duration_text(outage.at));
    }
  }

  const Scenario& scenario_;
  RunResult& run_;
  std::vector<std::string>& warnings_ = run_.warnings;
};

}  // namespace

void add_warnings(const Scenario& scenario, RunResult& run) {
  WarningCollector(scenario, run).collect();
}

std::optional<std::string> ignored_over_tcp(const Scenario& scenario) {
  auto ignored = scenario.simulated_only;
  const auto ignore = [&](const std::string& setting) {
    if (!index_of(ignored, setting)) ignored.push_back(setting);
  };
  for (const auto& step : scenario.steps) {
    if (std::holds_alternative<Wait>(step.action)) ignore("wait");
    for (const auto& comparison : step.comparisons | std::views::filter(is_timed)) {
      ignore("expect." + comparison.key);
    }
  }
  if (ignored.empty()) return std::nullopt;
  return fmt::format("only the simulated network honours {}; ignored over TCP", joined(ignored));
}

std::optional<std::string> seed_warning(Seed seed) {
  if (raw(seed) <= std::uint64_t{1} << 53) return std::nullopt;
  return fmt::format("Seed: {} is above 2^53, so jq and JavaScript may read another from the JSON.",
                     raw(seed));
}

}  // namespace dapac
