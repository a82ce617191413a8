#include "cli/report/text/load_text.hpp"

#include <fmt/format.h>

#include "simulator/runner/expectations.hpp"

namespace dapac {
namespace {

/// `key` is that of some response times, and the step has them.
std::string times_text(const StepResult& result, std::string_view key) {
  return joined(transformed(std::array{"mean", "p50", "p90", "p99", "max"}, [&](const char* name) {
    const auto time = result.figure(fmt::format("{}.{}", key, name)).value();
    return fmt::format("{} {}", name, duration_text(Micros(time.numerator())));
  }));
}

}  // namespace

void add_times(std::vector<Cells>& rows, const Scenario& scenario, const Step& step,
               const StepResult& result) {
  const bool some_wait =
      step.pacing().has_arrivals() || step.pacing().schedule || !scenario.network.compute.empty() ||
      result.retries + result.failovers > 0 || result.bottleneck() ||
      step.pacing().warmup > Micros{} ||
      (step.users().size() != 1 && step.retrievals() > step.pacing().concurrency);
  if (step.retrievals() <= 1 || !some_wait || !result.figure("response_us.mean")) return;
  auto text = times_text(result, "response_us");
  if (result.figure("throughput")) {
    text += "; messages came at " + frequency_text(result.throughput.real());
  }
  rows.push_back({{"response", Tone::faint}, text});
  if (result.outcome() == Outcome::mixed && result.figure("retrieved_us.mean")) {
    rows.push_back({"", "of those that got their message: " + times_text(result, "retrieved_us")});
  }
}

void add_replicas(std::vector<Cells>& rows, const Scenario& scenario, const StepResult& result) {
  const auto first = rows.size();
  for (const auto server :
       members(result.load.empty() ? ServerSet{} : scenario.replicas.replicated())) {
    const auto& replicas = result.load[raw(server)].replicas;
    for (const auto replica : each<Replica>(replicas.size())) {
      const auto& load = replicas[raw(replica)];
      rows.push_back({{rows.size() == first ? "replicas" : "", Tone::faint},
                      {fmt::format("{} took {}{}", scenario.name_of(server, replica),
                                   count_text(load.queries, "query", "queries"),
                                   load.failovers > 0
                                       ? ", and users left it " + count_text(load.failovers, "time")
                                       : ""),
                       load.failovers > 0 ? Tone::warning : Tone::plain}});
    }
  }
}

void add_load(std::vector<Cells>& rows, const Scenario& scenario, const StepResult& result) {
  const auto& compute = scenario.network.compute;
  if (result.load.empty()) return;
  const auto first = rows.size();
  for (const auto server : each<ServerId>(compute.size())) {
    for (const auto replica : scenario.replicas.of(server)) {
      const auto& load = result.load[raw(server)].of(replica);
      rows.push_back(
          {{rows.size() == first ? "load" : "", Tone::faint},
           fmt::format("{}: {} of {} busy, {} XORed, {}", scenario.name_of(server, replica),
                       percent_text(load.busy.real()),
                       count_text(compute[raw(server)][raw(replica)].cores, "core"),
                       size_text(load.work_bytes),
                       load.longest_queue == 0
                           ? "no queue"
                           : "up to " + count_text(load.longest_queue, "") + " queued")});
    }
  }
  if (!result.bottleneck()) return;
  rows.push_back({{compute.empty() ? "load" : "", Tone::faint},
                  {bottleneck_text(scenario, result), Tone::warning}});
}

void add_network(std::vector<Cells>& rows, const Scenario& scenario, Micros timeout,
                 const StepResult& result) {
  const bool timed_out = result.retries + result.failovers > 0 ||
                         std::ranges::any_of(result.servers, &ServerTally::silences);
  if (!timed_out && result.drops + result.duplicates == 0) return;
  auto text = fmt::format("{} dropped, {} duplicated, {} resent", count_text(result.drops, "frame"),
                          count_text(result.duplicates, ""),
                          count_text(result.retries, "query", "queries"));
  if (result.failovers > 0) text += ", " + count_text(result.failovers, "failover");
  if (timed_out) {
    text += "; the timeout was " + timeout_text(timeout, !scenario.network.timeout);
  }
  rows.push_back({{"network", Tone::faint}, text});
}

}  // namespace dapac
