#include "simulator/audit/scheme_audit.hpp"

#include <fmt/core.h>

#include "simulator/audit/trial_runs.hpp"
#include "simulator/runner/expectations.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/scenario/memory.hpp"
#include "simulator/search/search.hpp"

namespace dapac {
namespace {

void add_privacy(const Scenario& system, std::vector<Coalition> coalitions,
                 const ProgressHook& progress, SchemeAudit& found) {
  const auto& scheme = system.scheme;
  const auto listed = coalitions.size();
  const bool flawless = std::ranges::none_of(system.flaws, is_of_users);
  found.smallest_coalition = smallest_spying_group(scheme);
  // The coalition that the description names is measured too, as a check on it. Its result is
  // dropped at the end, since nobody asked for it.
  if (flawless && found.smallest_coalition) coalitions.push_back(*found.smallest_coalition);
  try {
    found.privacy = audit_privacy(scheme, system.software.client, coalitions, progress);
  } catch (const TooLarge&) {
    // The description says nothing of a flawed client.
    if (!flawless) throw;
    for (const auto& coalition : coalitions) {
      found.privacy.push_back(privacy_by_structure(scheme, coalition));
    }
  }
  for (const auto& privacy : found.privacy) {
    if (flawless &&
        rounded(privacy.bits) != rounded(privacy_by_structure(scheme, privacy.servers).bits)) {
      found.faults.push_back(
          fmt::format("The running client shows {} other than what the scheme's description does.",
                      joined(names_of(system.attributes, set_of(privacy.servers)), " + ")));
    }
    if (rounded(privacy.bits) > 0 &&
        (!found.smallest_coalition || privacy.servers.size() < found.smallest_coalition->size())) {
      found.smallest_coalition = privacy.servers;
    }
  }
  found.privacy.resize(listed);
}

/// One user of the system, with short messages and only the servers' flaws.
Scenario lone_user(const Scenario& system) {
  auto scenario =
      one_retrieval(system.attributes, system.scheme, short_message_bytes(system.scheme));
  scenario.users[0] = system.users.empty() ? NamedUser{"mallory", Policy{0}} : system.users.front();
  std::ranges::remove_copy_if(system.flaws, std::back_inserter(scenario.flaws), is_of_users);
  scenario.software = system.software;
  scenario.software.client = build_queries;
  const auto needed = estimate_memory(scenario).total();
  if (needed > default_memory_limit()) {
    throw TooLarge("one retrieval needs about " + size_text(needed) + " of memory");
  }
  return scenario;
}

/// The half of the audit that knows nothing of the proof. Only here are the two compared.
void add_search(const Scenario& system, const SearchPlan& plan, const ProgressHook& progress,
                SchemeAudit& found) {
  const auto small = searchable_instance(system);
  found.searched_sizes = small.scheme.shape().sizes();
  found.search_was_short = !plan.histories && affordable_histories(small.scheme) < usual_histories;
  const auto database = build_database(small, {.seed = small.seed});
  const Deployment deployment(small.scheme, database, small.software.safeguards, small.seed);
  found.search = search(small, deployment, plan, progress);
  if (found.search.fault) {
    found.faults.push_back("In a random history, " + *found.search.fault + ".");
  }
  if (!found.search.leaking || found.attack) return;

  found.attack =
      prove_found(small, deployment, shrink(deployment, *found.search.leaking, progress));
  if (!found.attack) {
    found.faults.emplace_back("A random history leaked, and the leak could not be replayed.");
  } else if (found.cheater_leak == Fraction() && found.flaws_left_out.empty()) {
    found.faults.emplace_back("A random history leaked, though the proof says that none can.");
  }
}

}  // namespace

SchemeAudit audit_scheme(const Scenario& system, const std::vector<Coalition>& coalitions,
                         const SearchPlan& search_plan, const ProgressHook& progress) {
  const auto& scheme = system.scheme;
  const auto loopholes = system.software.loopholes;
  const auto scenario = lone_user(system);
  const auto show_phase = [&](std::string_view what, std::uint64_t done) {
    if (progress) progress(what, done, 4);
  };
  SchemeAudit found;
  for (const auto flaw : system.flaws) {
    if (is_outside_proof(flaw, scheme)) found.flaws_left_out.emplace_back(keyword(flaw));
  }
  add_privacy(system, coalitions, progress, found);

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
  const auto trial = try_servers(scheme, system.software);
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
  found.theft = worst_theft(scheme, system.software, database, found.faults);
  const auto bound = theft_bound(scheme, loophole);
  found.one_retrieval_is_exact = found.theft.one_retrieval == bound.one_retrieval;
  if (figures_apply && found.theft.any_number != bound.any_number) {
    found.faults.push_back(
        fmt::format("The best cheater got {} of a message, and the description allows {}.",
                    found.theft.any_number.text(), bound.any_number.text()));
  }
  if (found.cheater_leak != Fraction()) {
    show_phase("running the attack", 3);
    const Deployment deployment(scheme, database, scenario.software.safeguards, scenario.seed);
    found.attack = prove_planned(
        scenario, deployment, smallest_attack(scheme, loophole, scenario.users[0].policy).value());
    if (!found.attack) {
      found.faults.emplace_back(
          "The attack that the description allows did not give the stored bytes.");
    }
  }
  add_search(scenario, search_plan, progress, found);
  found.verdict = verdict_on(system, found);
  return found;
}

}  // namespace dapac
