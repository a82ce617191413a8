#include "simulator/swarm/outdated_runs.hpp"

#include <cmath>
#include <set>

#include <boost/algorithm/string/case_conv.hpp>

#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

/// Times and rates were rounded before they were compared, by less than a thousandth.
bool was_a_close_call(const Comparison& comparison, const StepResult& step) {
  const auto& key = comparison.key;
  if (key != "throughput" && !key.starts_with("response_us.")) return false;
  const auto figure = step.figure(key);
  if (!figure || (key != "throughput" && figure == step.figure("response_us.max"))) return false;
  return std::abs(figure->real() - comparison.limit.real()) <= comparison.limit.real() / 1000;
}

/// A virtual payload had too high a default concurrency, and no frame counted as over 2^40 bytes.
bool was_too_quick(const Step& step, const Scenario& scenario) {
  if (!scenario.is_virtual()) return false;
  const auto concurrency = step.pacing().concurrency;
  const bool arrivals = step.pacing().has_arrivals();
  const auto rows = scenario.scheme.total_load().rows;
  return (!arrivals && concurrency < std::min(usual_concurrency, step.retrievals()) &&
          concurrency == default_concurrency(scenario)) ||
         __uint128_t{rows} * scenario.chunk_bytes() >= std::uint64_t{1} << 40;
}

/// There was no warning, and so no failure under `--strict`, if users could not keep up.
bool may_have_fallen_behind(const Step& step) {
  return step.pacing().has_arrivals() && step.repeats() > 1;
}

/// A digest did not tell such names apart, so the run may be of an edited scenario.
bool has_names_alike(const Scenario& scenario) {
  std::set<std::string> names;
  for (const auto& attribute : scenario.attributes) {
    names.insert(boost::to_lower_copy(attribute.name, std::locale::classic()));
  }
  return names.size() < scenario.attributes.size();
}

/// Observers had no memory and no clock, and were not scored on named users.
bool may_have_missed_a_leak(const RunResult& result, const Scenario& scenario) {
  const auto found_a_leak = [](const auto& one) { return one.verdict == ObserverVerdict::leak; };
  const auto has_returns = [](const Step& step) { return step.is_crowd() && step.repeats() > 1; };
  return !std::ranges::all_of(result.observers, found_a_leak) &&
         (!scenario.users_to_shuffle().empty() || scenario.on_detect == OnDetect::retry ||
          std::ranges::any_of(scenario.steps, has_returns));
}

}  // namespace

bool is_outdated(const RunResult& result, const Scenario& scenario) {
  if (revision_of(result) >= present_revision) return false;
  if (may_have_missed_a_leak(result, scenario)) return true;
  for (std::size_t at = 0; at < std::min(result.steps.size(), scenario.steps.size()); ++at) {
    const auto is_close = [&](const Comparison& one) {
      return was_a_close_call(one, result.steps[at]);
    };
    const auto& step = scenario.steps[at];
    if (was_too_quick(step, scenario) || may_have_fallen_behind(step) ||
        std::ranges::any_of(step.comparisons, is_close)) {
      return true;
    }
  }
  // The warning about an outage that met no frame had other words, and a swarm counts by those.
  return has_names_alike(scenario) || index_of(result.outages_met, false).has_value();
}

}  // namespace dapac
