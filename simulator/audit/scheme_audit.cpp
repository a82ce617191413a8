#include "simulator/audit/scheme_audit.hpp"

#include <fmt/format.h>

#include "adversary/privacy/measures/client_check.hpp"
#include "simulator/audit/privacy_audit.hpp"
#include "simulator/audit/trial_runs.hpp"
#include "simulator/runner/expectations.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/scenario/memory.hpp"
#include "simulator/search/search.hpp"

namespace dapac {
namespace {

/// One user of the system, with short messages and only the servers' flaws.
Scenario lone_user(const System& system, const NamedUser& user) {
  auto scenario =
      one_retrieval(system.attributes, system.scheme, short_message_bytes(system.scheme));
  scenario.users[0] = user;
  std::get<Retrieve>(scenario.steps[0].action).policy = user.policy;
  std::ranges::remove_copy_if(system.flaws, std::back_inserter(scenario.flaws), is_of_users);
  scenario.code = system.code;
  scenario.replicas = system.replicas;
  scenario.code.client = build_queries;
  const auto needed = estimate_memory(scenario).total();
  if (needed > default_memory_limit()) {
    throw TooLarge("one retrieval needs about " + size_text(needed) + " of memory");
  }
  return scenario;
}

std::string secret_text(const System& system, const Secret& secret) {
  const auto values = values_text(system.attributes, secret.attributes, secret.values);
  switch (secret.kind) {
    case Secret::Kind::pad:
      return fmt::format("pad {} of the type {} in group {}{}", secret.link + 1, values,
                         secret.owner + 1,
                         system.scheme.groups()[secret.owner].has<Witness>()
                             ? fmt::format(" with shift {}", secret.number)
                             : "");
    case Secret::Kind::mask:
      return fmt::format("the mask {} for {}", system.scheme.mask(secret.owner).name, values);
    case Secret::Kind::stamp:
      return fmt::format("stamp {}", secret.number);
    case Secret::Kind::gate:
      return "the gate for " + values;
    case Secret::Kind::lock_key:
      return "the locking key for " + values;
    case Secret::Kind::lock:
      return fmt::format("lock {} of group {} on {}", secret.link + 1, secret.owner + 1, values);
    case Secret::Kind::credential:
      break;
  }
  return fmt::format("holder {}'s credential for {}", secret.owner + 1, values);
}

void add_independence(const Scenario& base, const Deployment& deployment, std::size_t jobs,
                      const ProgressHook& progress, SchemeAudit& found) {
  found.independence = check_independence(deployment, jobs, progress);
  if (const auto& pair = found.independence.coincidence) {
    found.faults.push_back(
        fmt::format("Two secrets that must be independent are the same: {}, and {}.",
                    secret_text(base, pair->first), secret_text(base, pair->second)));
  }
  if (const auto fault = check_client(base.scheme, base.code.client, base.seed)) {
    found.client_is_faulty = true;
    found.leaking_sets.reset();
    found.faults.push_back(fmt::format("In honest queries to server {}, {}.",
                                       base.attributes[raw(fault->server)].name, fault->what));
  }
}

/// The half of the audit that knows nothing of the proof. Only here are the two compared.
void judge_search(const Scenario& base, const Deployment& deployment, const ProgressHook& progress,
                  SchemeAudit& found) {
  if (found.search.fault) {
    found.faults.push_back(
        (found.scripted_histories > 0 ? "In a scripted history, " : "In a random history, ") +
        *found.search.fault + ".");
  }
  if (!found.search.leaking || found.attack) return;
  const auto leaks = [&](const History& history) {
    if (progress) progress("shrinking the attack", 0, 0);
    return play(deployment, history).leak.has_value();
  };
  found.attack = prove_found(base, deployment, shrink(base.scheme, *found.search.leaking, leaks));
  if (!found.attack) {
    found.faults.emplace_back("A random history leaked, and the leak could not be replayed.");
  } else if (found.cheater_leak == Fraction() && found.flaws_left_out.empty()) {
    found.faults.emplace_back("A random history leaked, though the proof says that none can.");
  }
}

/// The small instance goes first, since what it finds is the easier to follow.
void add_search(const Scenario& base, const Deployment& deployment, const SearchPlan& plan,
                const ProgressHook& progress, SchemeAudit& found) {
  const auto small = searchable_instance(base);
  const auto counts = count_histories(small.scheme, base.scheme, plan.histories);
  found.searched_sizes = small.scheme.shape().sizes();
  found.search_was_short = !plan.histories && counts.small + counts.large < usual_histories;
  const auto database = build_database(small, {.seed = small.seed});
  const auto small_deployment = small.deployed(database, small.seed);
  found.search = search(small, small_deployment, Scale::small, counts.small, plan, progress);
  if (found.searched_sizes == base.scheme.shape().sizes()) {
    found.full_size_histories = found.search.histories;
  }
  if (found.search.leaking || found.search.fault) {
    return judge_search(small, small_deployment, progress, found);
  }

  // An earlier fault has settled the verdict, so a few are enough.
  const auto count =
      found.faults.empty() ? counts.large : std::min<std::uint64_t>(counts.large, 500);
  auto large = search(base, deployment, Scale::large, count, plan, progress);
  found.full_size_histories += large.histories;
  found.search.add(std::move(large));
  if (counts.large > 0 && !found.search.leaking && !found.search.fault) {
    if (progress) progress("playing scripted histories", 0, 0);
    auto scripted = play_scripts(deployment, plan.seed);
    found.scripted_histories = scripted.histories;
    found.search.fault = std::move(scripted.fault);
    found.search.leaking = std::move(scripted.leaking);
  }
  judge_search(base, deployment, progress, found);
}

}  // namespace

SchemeAudit audit_scheme(const System& system, const AuditRequest& request,
                         const SearchPlan& search_plan, const ProgressHook& progress) {
  const auto& scheme = system.scheme;
  const auto loopholes = system.code.loopholes;
  const auto scenario = lone_user(system, request.cheater);
  const auto show_phase = [&](std::string_view what, std::uint64_t done) {
    if (progress) progress(what, done, 4);
  };
  SchemeAudit found;
  found.liars_left_out = request.liars;
  for (const auto flaw : system.flaws) {
    if (is_outside_proof(flaw, scheme)) found.flaws_left_out.emplace_back(keyword(flaw));
  }
  add_privacy(system, request, progress, found);

  const auto loophole = loopholes.strongest;
  const auto space = LeakSpace::of_cheaters(scheme, loophole);
  if (progress) progress("deciding what can leak", 0, 0);
  found.honest_leak = LeakSpace::of_honest_users(scheme, loopholes).totals(progress).leak;
  found.cheater_leak = space.totals(progress).leak;
  for (const auto server : scheme.shape().servers()) {
    if (space.gains(only(server)).size() == scheme.chunk_count()) {
      found.guards_nothing = found.guards_nothing | only(server);
    }
  }

  show_phase("checking the servers' bytes", 0);
  const auto trial = try_servers(scheme, system.code);
  std::ranges::copy(trial.faults, std::back_inserter(found.faults));
  show_phase("measuring the rate", 1);
  const auto database = build_database(scenario, {.seed = scenario.seed});
  const auto honest = run_scenario(scenario, {.seed = scenario.seed}, database).steps.at(0);
  for (const auto& fault : faults_in(scenario, honest)) {
    found.faults.push_back("In an honest retrieval, " + fault + ".");
  }
  // Without fresh pads, an honest user needs many retrievals to learn all that it can.
  const Fraction measured(honest.leaked_bytes, scenario.message_bytes);
  // Beside a witness the figures are for sound servers, so flawed ones may pass them.
  const bool figures_apply = scheme.witnessed() == nullptr || found.flaws_left_out.empty();
  if (figures_apply &&
      (loopholes.pads_are_fresh ? measured != found.honest_leak : measured > found.honest_leak)) {
    found.faults.push_back(fmt::format(
        "In an honest retrieval, {} of a message leaked, and the description predicts {}.",
        measured.text(), found.honest_leak.text()));
  }
  const auto download = download_in(scenario, honest);
  found.rate = download.rate;
  found.key_bytes = download.key_bytes;
  found.checked_rows = trial.checked_rows + honest.checked_rows;

  show_phase("running the best cheater", 2);
  found.theft = worst_theft(scheme, system.code, database, found.faults);
  const auto bound = theft_bound(scheme, loophole);
  found.one_retrieval_is_exact = found.theft.one_retrieval == bound.one_retrieval;
  if (figures_apply && found.theft.any_number != bound.any_number) {
    found.faults.push_back(
        fmt::format("The best cheater got {} of a message, and the description allows {}.",
                    found.theft.any_number.text(), bound.any_number.text()));
  }
  const auto deployment = scenario.deployed(database, scenario.seed);
  if (found.cheater_leak != Fraction()) {
    show_phase("running the attack", 3);
    found.attack = prove_planned(
        scenario, deployment, smallest_attack(scheme, loophole, scenario.users[0].policy).value());
    if (!found.attack) {
      found.faults.emplace_back(
          "The attack that the description allows did not give the stored bytes.");
    }
  }
  add_independence(scenario, deployment, search_plan.jobs, progress, found);
  add_search(scenario, deployment, search_plan, progress, found);
  found.population = request.population;
  add_exposure(scheme, progress, found);
  found.verdict = verdict_on(system, found);
  found.verdict.timing = request.timing;
  if (found.verdict.secrecy == SecrecyVerdict::proved) found.proof = list_proof(scheme, space);
  return found;
}

}  // namespace dapac
