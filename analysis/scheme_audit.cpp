#include "analysis/scheme_audit.hpp"

#include <fmt/core.h>

#include "analysis/measured_theft.hpp"
#include "analysis/trial_runs.hpp"
#include "runner/database_builder.hpp"
#include "runner/expectations.hpp"
#include "runner/theft_check.hpp"
#include "scenario/memory.hpp"
#include "trace/reader.hpp"

namespace dapac {
namespace {

void add_privacy(const Scenario& system, std::vector<Coalition> coalitions,
                 const ProgressHook& progress, SchemeAudit& found) {
  const auto& scheme = system.scheme;
  const auto listed = coalitions.size();
  const bool flawless = std::ranges::none_of(system.flaws, is_of_users);
  found.smallest_coalition = smallest_spying_group(scheme);
  if (flawless && found.smallest_coalition) coalitions.push_back(*found.smallest_coalition);
  try {
    found.privacy = audit_privacy(scheme, system.software.client, coalitions, progress);
  } catch (const TooLarge&) {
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

std::vector<Step> steps_of(const Scheme& scheme, const PlannedAttack& plan) {
  std::vector<Step> steps;
  const bool one_number = plan.loophole == Loophole::repeated_queries;
  for (const auto& requests : retrievals_of(scheme, plan)) {
    // Where queries may repeat, rows of one type go in one step each.
    std::map<std::size_t, WrittenQueries> by_turn;
    std::map<std::pair<ServerId, Type>, std::size_t> earlier;
    for (const auto& request : requests) {
      auto& queries = by_turn[one_number ? earlier[{request.server, request.type}]++ : 0];
      if (one_number) queries.sequence = Sequence{1};
      std::get<Rows>(queries.by_server.try_emplace(request.server, Rows()).first->second)
          .push_back(row_of(scheme, request));
    }
    for (auto& [turn, queries] : by_turn) {
      auto& step = steps.emplace_back();
      step.users = {UserId{0}};
      step.target = plan.target;
      step.written = std::make_shared<const WrittenQueries>(std::move(queries));
    }
  }
  return steps;
}

std::optional<ProvenAttack> prove(Scenario replay, const Database& database,
                                  const PlannedAttack& plan) {
  const auto gained = xor_of_answers(replay.scheme, replay.software.safeguards, database, plan);
  if (gained != stored_sum(database, plan.leaking.gain)) return std::nullopt;
  replay.name = "attack";
  replay.steps = steps_of(replay.scheme, plan);
  std::optional<TraceSummary> summary;
  TraceReader reader("the attack's trace",
                     [&](const SavedValue& event) { add_to_summary(summary, event); });
  const auto level = replay.scheme.shape().policy_count() <= Excerpt::most_coefficients
                         ? TraceLevel::full
                         : TraceLevel::summary;
  const auto run = run_scenario(replay,
                                {.seed = replay.seed,
                                 .trace = TraceRequest{level,
                                                       [&](std::string_view line) {
                                                         reader.feed(line);
                                                         reader.feed("\n");
                                                       }}},
                                database);
  if (run.steps.size() < replay.steps.size() || !faults_in(replay, run.steps.back()).empty() ||
      run.steps.back().leaked_bytes == 0) {
    return std::nullopt;
  }
  // In shares of a message, so that the file passes at any message size.
  for (std::size_t at = 0; at < run.steps.size(); ++at) {
    const auto& result = run.steps[at];
    const Fraction leak(result.leaked_bytes, replay.message_bytes);
    if (result.leaked_bytes == 0) continue;
    replay.steps[at].expectations = {{"rejections", "{}"}};
    replay.steps[at].bounds = {{.key = "leaked_messages", .limit = leak},
                               {.key = "stolen", .limit = result.stolen}};
  }
  return ProvenAttack{plan, first_bytes_of(*gained), std::move(replay), std::move(summary.value())};
}

}  // namespace

SchemeAudit audit_scheme(const Scenario& system, const std::vector<Coalition>& coalitions,
                         const ProgressHook& progress) {
  const auto& scheme = system.scheme;
  const auto loopholes = system.software.loopholes;
  const auto scenario = lone_user(system);
  const auto show_phase = [&](std::string_view what, std::uint64_t done) {
    if (progress) progress(what, done, 4);
  };
  SchemeAudit found;
  for (const auto flaw : system.flaws) {
    if (is_outside_proof(flaw)) found.flaws_left_out.emplace_back(keyword(flaw));
  }
  add_privacy(system, coalitions, progress, found);

  const auto loophole = loopholes.strongest;
  const auto space = LeakSpace::of_cheaters(scheme, loophole);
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
  if (loopholes.pads_are_fresh ? measured != found.honest_leak : measured > found.honest_leak) {
    found.faults.push_back(fmt::format(
        "In an honest retrieval, {} of a message leaked, and the description predicts {}.",
        measured.text(), found.honest_leak.text()));
  }
  found.rate = honest.rate;
  found.checked_rows = trial.checked_rows + honest.checked_rows;

  show_phase("running the best cheater", 2);
  found.theft = worst_theft(scheme, system.software, database, found.faults);
  const auto bound = theft_bound(scheme, loophole);
  found.one_retrieval_is_exact = found.theft.one_retrieval == bound.one_retrieval;
  if (found.theft.any_number != bound.any_number) {
    found.faults.push_back(
        fmt::format("The best cheater got {} of a message, and the description allows {}.",
                    found.theft.any_number.text(), bound.any_number.text()));
  }
  if (found.cheater_leak != Fraction()) {
    show_phase("running the attack", 3);
    found.attack = prove(scenario, database,
                         smallest_attack(scheme, loophole, scenario.users[0].policy).value());
    if (!found.attack) {
      found.faults.emplace_back(
          "The attack that the description allows did not give the stored bytes.");
    }
  }
  found.verdict = verdict_on(found);
  return found;
}

}  // namespace dapac
