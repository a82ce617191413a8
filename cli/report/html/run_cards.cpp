#include "cli/report/html/run_cards.hpp"
#include <fmt/format.h>
#include "cli/report/text/observer_text.hpp"

namespace dapac {

namespace {

Finding correctness_card(const TraceSummary& summary) {
  const auto honest = count_text(summary.honest_retrievals, "honest retrieval");
  if (summary.wrong_decodings > 0) {
    return {"Correctness", Tone::bad, "Broken",
            count_text(summary.wrong_decodings, "decoding") + " came out unlike the stored bytes."};
  }
  if (const auto accepted = value_at(summary.outcomes, Outcome::corrupted); accepted > 0) {
    return {"Correctness", Tone::bad, "Wrong bytes accepted",
            "A lie went unnoticed in " + count_text(accepted, "retrieval") + "."};
  }
  if (const auto noticed = value_at(summary.outcomes, Outcome::detected); noticed > 0) {
    return {"Correctness", Tone::warning, "Lies detected",
            "The signature failed in " + count_text(noticed, "retrieval") +
                ". No wrong message was accepted."};
  }
  if (!summary.setup.programs.empty() && summary.secrecy.is_unfinished) {
    return {"Correctness", Tone::bad, "Not established",
            "The run broke off, with an outside program in it."};
  }
  if (summary.honest_failures > 0) {
    return {"Correctness", Tone::warning, "Not all delivered",
            fmt::format("{} of {} ended without the message.",
                        count_text(summary.honest_failures, ""), honest)};
  }
  if (summary.honest_retrievals == 0) {
    return {"Correctness", Tone::faint, "Not tested", "No honest retrieval ended in this trace."};
  }
  return {"Correctness", Tone::good, "Held", honest + " gave the user its own message, intact."};
}

Finding secrecy_card(const TraceSummary& summary) {
  const auto& totals = summary.secrecy;
  switch (totals.verdict()) {
    case RunSecrecy::not_established:
      return {
          "Secrecy", Tone::bad, "Not established",
          count_text(totals.wrong_rows, "answered row") + " differed from the audit's equations."};
    case RunSecrecy::leaked:
      return {"Secrecy", Tone::bad, size_text(totals.leaked_bytes) + " leaked",
              "Users learned this much about messages that are not theirs."};
    case RunSecrecy::not_fully_audited:
      return {"Secrecy", Tone::warning, "Not fully audited",
              "The trace ends before the last step's audit. Earlier audits found no leak."};
    case RunSecrecy::not_tested:
    case RunSecrecy::partly_tested:
      if (totals.untested_steps == 0) {
        return {"Secrecy", Tone::faint, "Not tested", "No step of this run retrieves."};
      }
      return {"Secrecy", Tone::warning, "Not tested",
              fmt::format("In {} of {}, no retrieval heard from every server.",
                          totals.untested_steps, count_text(summary.step_count, "step"))};
    case RunSecrecy::held:
      break;
  }
  return {"Secrecy", Tone::good, "Held",
          "In this run no user learned a single bit of another's message."};
}

Finding privacy_card(const TraceSummary& summary) {
  if (summary.observers.empty()) {
    return {"Privacy", Tone::faint, "Not tested",
            "No observer watched this run. “dapac audit” gives the exact figure."};
  }
  const auto results = transformed(summary.observers, &ObserverSummary::result);
  const auto worst = std::ranges::max_element(results, {}, [](const ObserverResult& one) {
    return std::pair(one.verdict, one.accuracy());
  });
  const auto& score = *worst;
  const auto& observer = summary.setup.observers[static_cast<std::size_t>(worst - results.begin())];
  constexpr auto verdicts =
      std::to_array<const char*>({"No leak found", "Not tested", "Attributes leaked"});
  return {"Privacy", tone_of(score.verdict), verdicts.at(raw(score.verdict)),
          fmt::format("{}: {}.", observer.name, score_text(score))};
}

std::string limit_text(const TraceSetup& setup, const Service& service) {
  const auto load = service.limiting_load();
  const auto cores =
      setup.cores.empty()
          ? ""
          : count_text(setup.cores[setup.replicas.place_of(load.server, load.replica)], "core");
  if (const auto& found = service.bottleneck) {
    auto text =
        bottleneck_text(*found, setup.name_of(found->server, found->replica), load.longest_queue);
    text[0] = static_cast<char>(std::toupper(text[0]));
    return fmt::format(" {}.{}", text,
                       found->resource == Resource::cores ? " It has " + cores + "." : "");
  }
  if (load.busy == 0) return "";
  return fmt::format(" The busiest server, {}, kept its {} busy {} of the time.",
                     setup.name_of(load.server, load.replica), cores, percent_text(load.busy));
}

/// It is never a tick, since only the reader knows how long is too long.
Finding service_card(const TraceSummary& summary, const Service& service) {
  const auto& setup = summary.setup;
  auto detail = summary.step_count > 1
                    ? fmt::format("Step {}{}. ", service.step,
                                  summary.timed_steps > 1
                                      ? ", the worst of " + count_text(summary.timed_steps, "")
                                      : "")
                    : "";
  if (service.warmup > Micros{}) {
    detail += "Times and load leave out the first " + duration_text(service.warmup) + ". ";
  }
  if (service.offered) {
    detail += "Retrievals were offered at a mean of " + frequency_text(*service.offered) + ". ";
  }
  const auto failed = fmt::format("{} of {} failed",
                                  service.failures == 0 ? "None" : count_text(service.failures, ""),
                                  count_text(service.retrievals, ""));
  detail += fmt::format("Responses took a mean of {}, with p99 {} and max {}. {}.",
                        duration_text(service.mean), duration_text(service.p99),
                        duration_text(service.longest), failed);
  if (service.retries > 0) {
    detail += fmt::format(" Users resent {}; the timeout was {}.",
                          count_text(service.retries, "query", "queries"),
                          timeout_text(setup.timeout, setup.timeout_is_default));
  }
  if (service.failovers > 0) {
    detail += fmt::format(" Users failed over {}, each after a timeout of {}.",
                          count_text(service.failovers, "time"), duration_text(setup.timeout));
  }
  detail += limit_text(setup, service);
  const bool is_troubled =
      service.failures + service.retries + service.failovers > 0 || service.bottleneck;
  return {"Service", is_troubled ? Tone::warning : Tone::plain,
          service.failures > 0 ? failed : "Mean wait " + duration_text(service.mean), detail};
}

}  // namespace

std::vector<Finding> run_cards(const TraceSummary& summary) {
  std::vector cards{correctness_card(summary), secrecy_card(summary), privacy_card(summary)};
  if (summary.worst_service) cards.push_back(service_card(summary, *summary.worst_service));
  return cards;
}

}  // namespace dapac
