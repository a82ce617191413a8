#include "simulator/sweep/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text/printable.hpp"
#include "simulator/audit/trial_runs.hpp"
#include "simulator/runner/expectations.hpp"
#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

Attributes attributes_for(const SweepPlan& plan, const SchemeChoice& choice, const Sizes& sizes) {
  return plan.own ? *plan.own : numbered_attributes(sizes, choice);
}

/// Beyond these, one point takes more than a few seconds.
constexpr std::size_t most_coefficients = 20'000'000;
constexpr std::size_t most_rows = 1'000'000;
constexpr std::uint64_t most_real_bytes = std::uint64_t{1} << 30;

Measurement measure(const Scenario& scenario, const Calculation& calculated,
                    const RunOptions& options) {
  auto run = run_scenario(scenario, {.seed = options.seed, .stop = options.stop});
  const auto& scheme = scenario.scheme;
  // A scheme that leaks is measured like any other.
  auto faults = run.steps.empty() ? run.failures : faults_in(scenario, run.steps.front());
  if (!run.steps.empty() && run.steps.front().outcome() != Outcome::retrieved) {
    faults.emplace_back("The user did not get its message.");
  }
  // A theft is a proportion of a message whatever its length, so short messages are enough.
  const auto short_messages =
      Database::random(scheme, std::min(scenario.message_bytes, short_message_bytes(scheme)),
                       seeded_key(options.seed, "messages"));
  const auto theft = worst_theft(scheme, {}, short_messages, faults);
  Measurement measured{scenario.message_bytes, run.steps.empty() ? StepResult{} : run.steps.front(),
                       run.common_randomness_bytes, theft, std::move(faults)};
  const auto download = download_in(scenario, measured.retrieval);
  measured.retrieval.rate = download.rate;
  measured.key_bytes = download.key_bytes;
  measured.honest_leak = LeakSpace::of_honest_users(scheme).totals().leak;
  measured.cheater_leak = LeakSpace::of_cheaters(scheme, Loophole::none).totals().leak;
  for (auto& mismatch : compare_with_formulas(measured, calculated)) {
    measured.mismatches.push_back(std::move(mismatch));
  }
  const auto trial = try_servers(scenario.scheme, scenario.code);
  measured.checked_rows = measured.retrieval.checked_rows + trial.checked_rows;
  std::ranges::copy(trial.faults, std::back_inserter(measured.mismatches));
  return measured;
}

SweepPoint calculated_point(const SweepPlan& plan, const SchemeChoice& choice, const Sizes& sizes,
                            std::size_t asked_collusion) {
  SweepPoint point;
  point.scheme = choice.name();
  point.n = sizes.size();
  point.sizes = sizes;
  point.k = std::ranges::min(sizes) == std::ranges::max(sizes) ? sizes[0] : 0;
  point.asked_collusion = asked_collusion;
  point.formulas_only = plan.formulas_only;
  point.collusion = choice.collusion(point.n, asked_collusion);
  if (const auto why = choice.why_unfit(point.n)) {
    point.skipped = *why;
  } else if (point.collusion >= point.n) {
    point.skipped =
        fmt::format("collusion {} needs N of {} or more", point.collusion, point.collusion + 1);
  } else if (point.n > max_attributes) {
    point.skipped =
        fmt::format("too large: over {} attributes, and so too many policies", max_attributes);
  } else if (!is_calculable(sizes)) {
    point.skipped =
        fmt::format("too large: over {} policies", count_text(max_calculated_policies, ""));
  } else {
    const auto names = names_of(attributes_for(plan, choice, Sizes(point.n, 2)));
    point.calculated = calculate(choice, names, sizes, point.collusion, plan.message_bytes);
    point.collusion = point.calculated->collusion;
  }
  return point;
}

void add_measurement(SweepPoint& point, const SchemeChoice& choice, const SweepPlan& plan,
                     const RunOptions& options) {
  if (!Shape::fits(point.sizes)) {
    point.skipped = fmt::format("too large: over {} policies", count_text(max_policies, ""));
    return;
  }
  const auto attributes = attributes_for(plan, choice, point.sizes);
  auto scenario =
      one_retrieval(attributes, scheme_on(attributes, choice, point.collusion), plan.message_bytes);
  const auto load = scenario.scheme.total_load();
  // The figures are the same either way, so a scenario's sweep need not skip a large database.
  scenario.payload = plan.payload;
  if (plan.replicas) scenario.replicas = *plan.replicas;
  scenario.network.pads_queries = plan.network.pads_queries;
  if (plan.own && estimate_memory(scenario).total() > std::min(plan.max_memory, most_real_bytes)) {
    scenario.payload = Payload::virtual_bytes;
  }
  const auto memory = estimate_memory(scenario).total();
  if (memory > plan.max_memory) {
    point.skipped = fmt::format("too large: needs about {} of memory", size_text(memory));
  } else if (load.coefficients > most_coefficients || load.rows > most_rows) {
    point.skipped = fmt::format("too large: {} with {}", count_text(load.rows, "row"),
                                count_text(load.coefficients, "coefficient"));
  } else {
    point.measured = measure(scenario, point.calculated.value(), options);
    point.measured->payload = scenario.payload;
    if (plan.own) point.measured->price = price_of(scenario, plan.network, options);
  }
}

/// `points` share one system.
void add_gains(std::span<SweepPoint> points) {
  const auto naive = std::ranges::find_if(points, [](const SweepPoint& point) {
    return point.calculated && point.skipped.empty() && point.calculated->formulas.is_baseline;
  });
  if (naive == points.end()) return;
  for (auto& point : points) {
    if (point.skipped.empty()) point.gain_over_naive = point.rate() / naive->rate();
  }
}

/// Adds the points of one system.
void sweep_system(const SweepPlan& plan, const Sizes& sizes, const RunOptions& options,
                  std::vector<SweepPoint>& points) {
  for (auto asked = plan.collusion.least; asked <= plan.collusion.most; ++asked) {
    for (const auto& choice : plan.schemes) {
      if (options.stop != nullptr && *options.stop) throw Interrupted();
      if (asked > plan.collusion.least && !choice.takes_collusion()) {
        points.push_back(points[points.size() - plan.schemes.size()]);
        points.back().asked_collusion = asked;
        continue;
      }
      auto point = calculated_point(plan, choice, sizes, asked);
      if (options.progress) {
        options.progress(
            fmt::format("N={} K={} {}", point.n, sizes_text(point), printable(point.scheme)),
            points.size(), plan.point_count());
      }
      if (point.calculated && !plan.formulas_only) add_measurement(point, choice, plan, options);
      points.push_back(std::move(point));
    }
    add_gains(std::span(points).last(plan.schemes.size()));
  }
}

}  // namespace

std::string sizes_text(const SweepPoint& point) {
  return point.k > 0 ? std::to_string(point.k) : fmt::to_string(fmt::join(point.sizes, ","));
}

std::vector<std::span<const SweepPoint>> comparisons_in(std::span<const SweepPoint> points) {
  std::vector<std::span<const SweepPoint>> comparisons;
  while (!points.empty()) {
    const auto end = std::ranges::find_if(points, [&](const SweepPoint& point) {
      return point.sizes != points[0].sizes || point.asked_collusion != points[0].asked_collusion;
    });
    points = points.subspan(comparisons.emplace_back(points.begin(), end).size());
  }
  return comparisons;
}

std::vector<std::string> compare_with_formulas(const Measurement& measured,
                                               const Calculation& calculated) {
  std::vector<std::string> mismatches;
  const auto compare = [&](std::string_view what, Fraction value, Fraction formula) {
    if (value == formula) return;
    mismatches.push_back(
        fmt::format("The {} is {}, and its formula gives {}.", what, value.text(), formula.text()));
  };
  const auto& formulas = calculated.formulas;
  const auto& retrieval = measured.retrieval;
  compare("rate", retrieval.rate, formulas.rate);
  compare("number of equations", {retrieval.equations, 1}, {formulas.equations, 1});
  compare("size of the keys", {measured.key_bytes, 1}, {calculated.key_bytes, 1});
  compare("upload in bits", {retrieval.upload_bits, 1}, {calculated.upload_bits, 1});
  compare("common randomness in messages",
          {measured.common_randomness_bytes, measured.message_bytes}, formulas.common_randomness);
  if (!calculated.is_of_a_file) {
    compare("theft in one retrieval", measured.theft.one_retrieval, formulas.theft.one_retrieval);
  }
  compare("theft in any number", measured.theft.any_number, formulas.theft.any_number);
  if (std::abs(static_cast<double>(retrieval.read_bytes) - calculated.read_bytes_mean) >
      calculated.read_margin) {
    mismatches.push_back(fmt::format("Servers read {} bytes, which is too far from the mean of {}.",
                                     retrieval.read_bytes, calculated.read_bytes_mean));
  }
  return mismatches;
}

std::vector<SweepPoint> run_sweep(const SweepPlan& plan, const RunOptions& options) {
  std::vector<SweepPoint> points;
  try {
    for (const auto& sizes : plan.systems) sweep_system(plan, sizes, options, points);
  } catch (const Interrupted&) {
    return points;
  }
  return points;
}

std::vector<SchemeChoice> schemes_swept_by_default() {
  auto schemes = transformed(each<SchemeKind>(keywords(SchemeKind{}).size()),
                             [](SchemeKind kind) { return SchemeChoice(kind); });
  // `naive` is `hardened` at its highest T, so it comes after it.
  std::swap(schemes[raw(SchemeKind::naive)], schemes[raw(SchemeKind::hardened)]);
  return schemes;
}

}  // namespace dapac
