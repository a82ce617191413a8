#include "cli/report/text/trace_text.hpp"

#include <fmt/format.h>

#include "base/text/wording.hpp"
#include "cli/report/text/ending.hpp"
#include "cli/report/text/observer_text.hpp"
#include "cli/report/text/phrases.hpp"

namespace dapac {
std::string system_text(const TraceSetup& setup) {
  return system_text(setup.scheme, setup.collusion, setup.shape, setup.message_bytes, setup.chunks,
                     setup.parts, setup.seed, setup.transport);
}

std::vector<Cells> step_rows(const TraceSummary& summary) {
  std::vector<Cells> rows{
      heading({"step", "outcome", "retrievals", "rate", "leaked", "stolen", "what"})};
  for (const auto& step : summary.steps) {
    const auto tone = step.leaked_bytes > 0 ? Tone::bad : Tone::plain;
    const bool ended = !step.outcome.empty();
    rows.push_back(
        {std::to_string(step.number),
         ended ? step.outcome : "cut off",
         count_text(step.retrievals, ""),
         step.outcome == "retrieved" ? step.rate : "-",
         {ended ? size_text(step.leaked_bytes) : "-", tone},
         {ended ? step.stolen : "-", tone},
         step.title + (step.excerpt && step.excerpt->failure
                           ? fmt::format("; first {}: {}", keyword(*step.excerpt->failure),
                                         step.excerpt->user)
                           : "")});
  }
  if (summary.step_count > summary.steps.size()) {
    rows.push_back({"and " + count_text(summary.step_count - summary.steps.size(), "more step")});
  }
  if (summary.secrecy.leaked_bytes > 0) rows.push_back({{std::string(stolen_note), Tone::faint}});
  return rows;
}

std::vector<Cells> server_rows(const TraceSummary& summary) {
  std::vector<Cells> rows{
      heading({"server", "queries", "answers", "refusals", "received", "sent"})};
  const auto& setup = summary.setup;
  for (const auto server : setup.replicas.servers()) {
    for (const auto replica : setup.replicas.of(server)) {
      const auto& traffic = summary.servers(server, replica);
      rows.push_back({setup.name_of(server, replica), count_text(traffic.queries, ""),
                      count_text(traffic.answers, ""), count_text(traffic.refusals, ""),
                      size_text(traffic.received_bytes), size_text(traffic.sent_bytes)});
    }
  }
  return rows;
}

std::vector<Cells> lie_rows(const TraceSummary& summary) {
  std::vector<Cells> rows{
      heading({"step", "liar", "lied to", "answers spoilt", "what came of it"})};
  for (const auto& step : summary.steps) {
    for (const auto& [server, count] : step.lies) {
      rows.push_back({std::to_string(step.number),
                      summary.setup.attributes[raw(server)].name,
                      step.user.empty() ? step.title : step.user,
                      count_text(count, ""),
                      {counts_text(step.outcomes),
                       step.outcomes.contains(Outcome::corrupted) ? Tone::bad : Tone::plain}});
    }
  }
  return rows;
}

std::vector<Cells> total_rows(const TraceSummary& summary) {
  const auto latencies = transformed(percentiles, [&](const auto& one) {
    return fmt::format("{} {}", one.name, duration_text(summary.latency.percentile(one.percent())));
  });
  const bool timeout_mattered =
      summary.retries + summary.failovers > 0 || summary.outcomes.contains(Outcome::timed_out);
  return {
      {{"outcomes", Tone::faint}, counts_text(summary.outcomes)},
      {{"refusals", Tone::faint}, counts_text(summary.refusals)},
      {{"drops", Tone::faint}, counts_text(summary.drops)},
      {{"retries", Tone::faint},
       count_text(summary.retries, "") +
           (summary.failovers > 0 ? ", and " + count_text(summary.failovers, "failover") : "") +
           (timeout_mattered ? "; the timeout was " + timeout_text(summary.setup.timeout,
                                                                   summary.setup.timeout_is_default)
                             : "")},
      {{"latency", Tone::faint},
       summary.latency.empty() ? "no retrieval ended" : joined(latencies)},
      {{"leaked", Tone::faint},
       {size_text(summary.secrecy.leaked_bytes),
        summary.secrecy.leaked_bytes > 0 ? Tone::bad : Tone::good}}};
}

void describe_trace(Terminal& out, const TraceSummary& summary) {
  const auto& setup = summary.setup;
  out.line({{setup.name, Tone::strong},
            fmt::format(": {} over {}, at level {}", count_text(summary.events, "event"),
                        duration_text(summary.duration), keyword(setup.level))});
  out.line({{system_text(setup), Tone::faint}});
  if (!setup.programs.empty()) {
    out.line({{"Outside programs played " + listed(setup.programs), Tone::faint}});
  }
  for (const auto& rows :
       {step_rows(summary), server_rows(summary), lie_rows(summary), total_rows(summary)}) {
    if (rows.size() == 1) continue;
    out.line();
    out.table(rows);
  }
  for (std::size_t at = 0; at < summary.observers.size(); ++at) {
    describe_observer(out, setup.attributes, setup.observers[at], summary.observers[at].result());
  }
  out.line();
  if (!summary.passed) return out.line({{"The trace ends before the run does.", Tone::warning}});
  const auto scores = transformed(summary.observers, &ObserverSummary::result);
  describe_ending(out, {summary.failures, summary.warnings, summary.outcomes, summary.secrecy,
                        setup.observers, scores, summary.fingerprint});
  for (const auto& failure : summary.failures) out.lines(failure, "  ");
}

}  // namespace dapac
