#include "simulator/runner/trace_events.hpp"

#include <fmt/format.h>

#include "base/json.hpp"
#include "simulator/scenario/formulas.hpp"
#include "simulator/trace/network_record.hpp"
#include "simulator/trace/view_record.hpp"

namespace dapac {
namespace {

constexpr std::string_view runner_name = "runner";
constexpr std::size_t most_listed_loot = 256;
constexpr std::size_t most_listed_terms = 16;

void add_fields(const Pacing& pacing, Json& fields) {
  if (pacing.arrivals.size() == 1) {
    fields["arrivals_per_second"] = pacing.arrivals.front().per_second.text();
  } else if (pacing.has_arrivals()) {
    fields["arrivals"] = transformed(pacing.arrivals, [](const ArrivalRate& rate) {
      return Json{{"per_second", rate.per_second.text()},
                  {"for_us", rate.length ? Json(rate.length->count()) : Json()}};
    });
  } else if (pacing.concurrency != Pacing::unlimited) {
    fields["concurrency"] = pacing.concurrency;
  }
}

void add_fields(const Scenario& scenario, const Retrieve& step, Json& fields) {
  if (step.users.size() == 1) {
    fields["user"] = scenario.users[raw(step.users.front())].name;
  } else {
    add_fields(step.pacing, fields);
    fields["users"] = step.users.size();
  }
  if (const auto* run = step.attack()) {
    fields["attack"] = keyword(run->attack);
    if (picks_a_server(run->attack)) fields["server"] = scenario.attributes[raw(run->server)].name;
  }
  if (step.is_written()) fields["written"] = true;
  if (step.accomplice) fields["with"] = scenario.users[raw(*step.accomplice)].name;
  if (step.target) fields["target"] = values_of(scenario.attributes, *step.target);
}

}  // namespace

std::string lie_text(const Attributes& attributes, const Lie& lie) {
  constexpr std::size_t most_shown_digits = 48;
  const auto digits = hex(lie.pattern);
  return fmt::format(
      "XORs {} onto {}{}{}{}{}",
      digits.empty()                      ? "random bytes"
      : digits.size() > most_shown_digits ? count_text(lie.pattern.size(), "fixed byte")
                                          : digits,
      lie.rows.fixed == ServerSet{}
          ? "every row"
          : "the rows for " + values_text(attributes, lie.rows.fixed, lie.rows.member),
      lie.chance == Billionths::certain
          ? ""
          : fmt::format(", in {:g}% of its answers",
                        100 * Fraction(raw(lie.chance), raw(Billionths::certain)).real()),
      lie.at > Micros{} ? ", from " + duration_text(lie.at) + " on" : "",
      lie.length ? ", for " + duration_text(*lie.length) : "",
      lie.replica ? fmt::format(", at its replica {} alone", number_of(*lie.replica)) : "");
}

void trace_setup(Tracer& tracer, const Scenario& scenario, const RunResult& run,
                 const Database& database) {
  auto observers = Json::array();
  for (const auto& observer : scenario.observers) {
    const auto watches = names_of(scenario.attributes, set_of(observer.watches));
    observers.push_back({{"name", observer.name},
                         {"watches", watches},
                         {"sees_queries", observer.sees_queries},
                         {"sees_times", observer.sees_times},
                         {"chance", {observer.chance.numerator(), observer.chance.denominator()}}});
  }
  auto liars = Json::object();
  for (const auto& [server, lie] : scenario.liars) {
    liars[scenario.attributes[raw(server)].name] = lie_text(scenario.attributes, lie);
  }
  const auto formulas = formulas_for(scenario.scheme);
  Json network = {{"timeout_us", scenario.timeout(run.transport).count()},
                  {"timeout_is_default", !scenario.network.timeout},
                  {"retries", scenario.network.retries}};
  if (run.transport == Transport::sim) {
    network.update(speeds_json(scenario.attributes, scenario.network));
  }
  Json about = {{"name", scenario.name},
                {"description", scenario.description},
                {"seed", raw(run.seed)},
                {"scheme", scenario.scheme.name()},
                {"collusion", scenario.scheme.collusion()},
                {"formula_rate", formulas ? Json(formulas->rate.text()) : Json()},
                {"transport", keyword(run.transport)},
                {"network", network},
                {"flaws", transformed(scenario.flaws, keyword<Flaw>)},
                {"observers", observers},
                {"liars", liars},
                {"integrity", keyword(scenario.integrity)},
                {"on_detect", keyword(scenario.on_detect)},
                {"payload", keyword(scenario.payload)}};
  if (scenario.replicas.need_routes()) about["replicas"] = replicas_json(scenario);
  if (!run.programs.empty()) about["programs"] = transformed(run.programs, &ProgramUse::part);
  tracer.setup(about, database);
}

void trace_step(Tracer& tracer, Micros time, const Scenario& scenario, std::size_t index) {
  const auto& step = scenario.steps[index];
  Json fields = {{"step", index + 1}, {"retrievals", step.retrievals()}};
  const auto& attributes = scenario.attributes;
  const auto name_of = [&](UserId user) { return scenario.users[raw(user)].name; };
  visit_cases(
      step.action, [&](const Retrieve& retrieve) { add_fields(scenario, retrieve, fields); },
      [&](const Crowd& crowd) { add_fields(crowd.pacing, fields); },
      [&](const Change& change) {
        fields["user"] = name_of(change.user);
        fields["to"] = values_of(attributes, change.to);
      },
      [&](const Revoke& revoke) {
        fields["user"] = name_of(revoke.user);
        fields["revoked"] = names_of(attributes, revoke.withdrawn);
      },
      [&](const Wait& wait) { fields["wait_us"] = wait.length.count(); });
  if (const auto& schedule = step.pacing().schedule) {
    fields["repeat"] = step.repeats();
    fields[fmt::format("{}_us", keyword(schedule->kind))] = schedule->time.count();
  }
  if (step.pacing().warmup > Micros{}) fields["warmup_us"] = step.pacing().warmup.count();
  tracer.write(time, "step", runner_name, fields);
}

void trace_result(Tracer& tracer, Micros time, const Scenario& scenario, const RunResult& run,
                  std::span<const Policy> owned) {
  const auto& result = run.steps.back();
  Json fields = {{"step", run.steps.size()}};
  fields.update(json_of(names_of(scenario.attributes), result));
  fields["newly_leaked_bytes"] = result.newly_leaked_bytes;
  fields["wrong_decodings"] = result.wrong_decodings;
  fields["wrong_rows"] = result.wrong_rows;
  if (!scenario.files.empty()) fields["users_without_file"] = result.without_file.size();
  fields["owned"] =
      transformed(owned, [&](Policy policy) { return values_of(scenario.attributes, policy); });
  fields["loot"] = Json::array();
  for (const auto& loot : result.loot | std::views::take(most_listed_loot)) {
    fields["loot"].push_back({{"policy", values_of(scenario.attributes, loot.message)},
                              {"chunks", loot.chunks},
                              {"first_bytes", loot.first_bytes}});
    if (!loot.content.empty()) fields["loot"].back()["content"] = loot.content;
    if (!loot.user.empty()) fields["loot"].back()["user"] = loot.user;
  }
  for (const auto& [chunks, first_bytes] : result.leaked_sums) {
    const auto terms =
        json_of(scenario.attributes, std::span(chunks) | std::views::take(most_listed_terms));
    fields["xors"].push_back(
        {{"terms", terms}, {"term_count", chunks.size()}, {"first_bytes", first_bytes}});
  }
  tracer.write(time, "result", runner_name, fields);
  tracer.end_step();
}

void trace_end(Tracer& tracer, Micros time, const Scenario& scenario, const RunResult& run) {
  for (std::size_t at = 0; at < run.observers.size(); ++at) {
    tracer.write(time, "verdict", scenario.observers[at].name, json_of(run.observers[at]));
  }
  tracer.write(time, "end", runner_name,
               {{"passed", run.passed()},
                {"failures", run.failures},
                {"warnings", run.warnings},
                {"fingerprint", run.fingerprint}});
}

void trace_notices(Tracer& tracer, Micros time, const Scenario& scenario, UserId user,
                   const ChangeNotice& notice) {
  for (const auto server : scenario.scheme.shape().servers()) {
    auto fields = notice_json(scenario.attributes, notice.for_server(scenario.scheme, server));
    fields["user"] = scenario.users[raw(user)].name;
    tracer.write(time, "notice", scenario.attributes[raw(server)].name, fields);
  }
}

}  // namespace dapac
