#include "cli/report/text/step_headline.hpp"

#include <fmt/format.h>

#include "base/text/wording.hpp"
#include "simulator/trace/step_title.hpp"

namespace dapac {
namespace {

std::string arriving_text(const Pacing& pacing) {
  constexpr std::size_t most_listed_rates = 4;
  if (!pacing.has_arrivals()) return "";
  if (pacing.arrivals.size() > most_listed_rates) {
    return fmt::format(", arriving at {} rates of up to {}", pacing.arrivals.size(),
                       frequency_text(pacing.highest_rate().real()));
  }
  const auto rates = transformed(pacing.arrivals, [](const ArrivalRate& rate) {
    return frequency_text(rate.per_second.real()) +
           (rate.length ? " for " + duration_text(*rate.length) : "");
  });
  return ", arriving at " + joined(rates, ", then ");
}

std::string repeating_text(std::size_t repeats, const Pacing& pacing) {
  auto text = repeats > 1 ? ", " + count_text(repeats, "time") : "";
  if (!pacing.schedule) return text;
  const auto time = duration_text(pacing.schedule->time);
  if (pacing.schedule->kind == Schedule::Kind::every) {
    return text + (repeats > 1 ? ", one every " : ", spread over ") + time;
  }
  return text +
         (pacing.schedule->time == Micros{} ? ", with no pause" : ", with pauses of " + time);
}

StepTitle title_for(const Scenario& scenario, UserId user, Policy policy) {
  StepTitle title;
  title.user = scenario.users[raw(user)].name + " " + policy_text(scenario.attributes, policy);
  return title;
}

std::string headline(const Scenario& scenario, const Retrieve& step) {
  const auto& attributes = scenario.attributes;
  auto title = title_for(scenario, step.users.front(), step.policy);
  title.many = step.users.size() > 1;
  if (title.many) title.user = count_text(step.users.size(), "user");
  title.written = step.is_written();
  if (const auto* run = step.attack()) {
    title.attack = keyword(run->attack);
    if (picks_a_server(run->attack)) title.server = attributes[raw(run->server)].name;
  }
  if (step.accomplice) title.accomplice = scenario.users[raw(*step.accomplice)].name;
  if (step.target) title.target = policy_text(attributes, *step.target);
  return title.text() + repeating_text(step.repeats, step.pacing) + arriving_text(step.pacing);
}

std::string headline(const Scenario& /*scenario*/, const Crowd& crowd) {
  const auto text =
      "a crowd of " + count_text(crowd.size, "user") + repeating_text(crowd.repeats, crowd.pacing);
  if (crowd.pacing.has_arrivals() || crowd.pacing.concurrency == Pacing::unlimited) {
    return text + arriving_text(crowd.pacing);
  }
  return fmt::format("{}, {} at a time", text,
                     count_text(std::min(crowd.size, crowd.pacing.concurrency), ""));
}

std::string headline(const Scenario& scenario, const Change& change) {
  auto title = title_for(scenario, change.user, change.from);
  title.changes_to = policy_text(scenario.attributes, change.to);
  return title.text();
}

std::string headline(const Scenario& scenario, const Revoke& revoke) {
  auto title = title_for(scenario, revoke.user, revoke.policy);
  title.revoked_at = joined(names_of(scenario.attributes, revoke.withdrawn));
  return title.text();
}

std::string headline(const Scenario& /*scenario*/, const Wait& wait) {
  return duration_text(wait.length) + " pass";
}

}  // namespace

std::string step_headline(const Scenario& scenario, const Step& step) {
  return std::visit([&](const auto& action) { return headline(scenario, action); }, step.action);
}

}  // namespace dapac
