#include "simulator/sweep/sweep.hpp"

#include <fmt/format.h>

#include "adversary/measures/privacy.hpp"
#include "base/text/printable.hpp"
#include "simulator/audit/trial_runs.hpp"
#include "simulator/runner/expectations.hpp"
#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

/// Beyond these, one point takes more than a few seconds.
constexpr std::size_t most_coefficients = 20'000'000;
constexpr std::size_t most_rows = 1'000'000;
constexpr std::uint64_t most_real_bytes = std::uint64_t{1} << 30;

Measurement measure(const Scenario& scenario, const RunOptions& options) {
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
  Measurement measured{scenario.message_bytes,
                       run.steps.empty() ? StepResult{} : run.steps.front(),
                       run.common_randomness_bytes,
                       theft,
                       formulas_for(scenario.scheme),
                       std::nullopt,
                       std::move(faults)};
  const auto download = download_in(scenario, measured.retrieval);
  measured.retrieval.rate = download.rate;
  measured.key_bytes = download.key_bytes;
  measured.public_attributes = scheme.known_to({});
  measured.readers_of_all = scheme.readers_of_all();
  measured.reader_names = names_of(scenario.attributes, measured.readers_of_all);
  measured.conditions = {names_of(scenario.attributes, measured.public_attributes),
                         scheme.has_locks(), measured.readers_of_all != ServerSet{}};
  const auto spies = smallest_spying_group(scheme);
  measured.withstands = spies ? spies->size() - 1 : scheme.shape().attribute_count();
  measured.honest_leak = LeakSpace::of_honest_users(scheme).totals().leak;
  measured.cheater_leak = LeakSpace::of_cheaters(scheme, Loophole::none).totals().leak;
  for (auto& mismatch : compare_with_formulas(measured)) {
    measured.mismatches.push_back(std::move(mismatch));
  }
  const auto trial = try_servers(scenario.scheme, scenario.software);
  measured.checked_rows = measured.retrieval.checked_rows + trial.checked_rows;
  std::ranges::copy(trial.faults, std::back_inserter(measured.mismatches));
  return measured;
}

SweepPoint blank_point(const SweepPlan& plan, const SchemeChoice& choice, std::size_t n,
                       std::size_t k) {
  SweepPoint point;
  point.scheme = choice.name();

  point.n = n;
  point.sizes = plan.own ? shape_of(*plan.own).sizes() : std::vector(n, k);
  point.k = std::ranges::min(point.sizes) == std::ranges::max(point.sizes) ? point.sizes[0] : 0;
  point.collusion = choice.collusion(n, plan.collusion);
  return point;
}

void visit(SweepPoint& point, const SchemeChoice& choice, const SweepPlan& plan,
           const RunOptions& options) {
  if (const auto why = choice.why_unfit(point.n)) {
    point.skipped = *why;
    return;
  }
  if (point.collusion >= point.n) {
    point.skipped =
        fmt::format("collusion {} needs N of {} or more", point.collusion, point.collusion + 1);
    return;
  }
  if (!Shape::fits(point.sizes)) {
    point.skipped = fmt::format("too large: over {} policies", count_text(max_policies, ""));
    return;
  }
  const auto attributes = plan.own ? *plan.own : numbered_attributes(point.sizes);
  auto scenario =
      one_retrieval(attributes, scheme_on(attributes, choice, point.collusion), plan.message_bytes);
  point.collusion = scenario.scheme.collusion();
  const auto load = scenario.scheme.total_load();
  // The figures are the same either way, so a scenario's sweep need not skip a large database.
  scenario.payload = plan.payload;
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
    point.measured = measure(scenario, options);
    point.measured->payload = scenario.payload;
    if (plan.own) point.measured->price = price_of(scenario, plan.network, options);
  }
}

/// `points` share one N and K.
void add_gains(std::span<SweepPoint> points) {
  const auto naive = std::ranges::find_if(points, [](const SweepPoint& point) {
    return point.measured && point.measured->formulas && point.measured->formulas->is_baseline;
  });
  if (naive == points.end()) return;
  const auto baseline = naive->measured;
  for (auto& point : points) {
    auto& measured = point.measured;
    if (measured) measured->gain_over_naive = measured->retrieval.rate / baseline->retrieval.rate;
  }
}

}  // namespace

std::string sizes_text(const SweepPoint& point) {
  return point.k > 0 ? std::to_string(point.k) : fmt::to_string(fmt::join(point.sizes, ","));
}

std::vector<std::string> compare_with_formulas(const Measurement& measured) {
  std::vector<std::string> mismatches;
  const auto compare = [&](std::string_view what, Fraction value, Fraction formula) {
    if (value == formula) return;
    mismatches.push_back(
        fmt::format("The {} is {}, and its formula gives {}.", what, value.text(), formula.text()));
  };
  if (!measured.formulas) return mismatches;
  const auto& formulas = *measured.formulas;
  compare("rate", measured.retrieval.rate, formulas.rate);
  compare("number of equations", {measured.retrieval.equations, 1}, {formulas.equations, 1});
  compare("common randomness in messages",
          {measured.common_randomness_bytes, measured.message_bytes}, formulas.common_randomness);
  compare("theft in one retrieval", measured.theft.one_retrieval, formulas.theft.one_retrieval);
  compare("theft in any number", measured.theft.any_number, formulas.theft.any_number);
  return mismatches;
}

std::map<Conditions, Advice> best_safe(std::span<const SweepPoint> points, std::size_t collusion) {
  // Messages are padded to whole chunks, so their lengths may differ a little.
  const auto download = [](const Measurement& one) {
    return Fraction(one.retrieval.download_bytes, one.message_bytes);
  };
  // Of two that are as quick, the one that downloads less is the better.
  const auto response = [&](const Measurement& one) {
    return std::pair(one.price->response, download(one));
  };
  const auto lack_of_capacity = [&](const Measurement& one) {
    return std::pair(-*one.price->capacity, download(one));
  };
  std::map<Conditions, Advice> advice;
  for (const auto& point : points) {
    const auto& measured = point.measured;
    if (!measured || !measured->mismatches.empty() || measured->cheater_leak != Fraction() ||
        measured->withstands < collusion) {
      continue;
    }
    const auto keep_least = [&](const SweepPoint*& best, const auto& cost) {
      if (best == nullptr || cost(*measured) < cost(*best->measured)) best = &point;
    };
    auto& best = advice[measured->conditions];
    keep_least(best.least_download, download);
    if (measured->price) keep_least(best.quickest, response);
    if (measured->price && measured->price->capacity) {
      keep_least(best.most_capacity, lack_of_capacity);
    }
  }
  return advice;
}

std::vector<SweepPoint> run_sweep(const SweepPlan& plan, const RunOptions& options) {
  std::vector<SweepPoint> points;
  try {
    for (auto n = plan.attributes.least; n <= plan.attributes.most; ++n) {
      for (auto k = plan.values.least; k <= plan.values.most; ++k) {
        for (const auto& scheme : plan.schemes) {
          auto point = blank_point(plan, scheme, n, k);
          if (options.progress) {
            options.progress(
                fmt::format("N={} K={} {}", n, sizes_text(point), printable(point.scheme)),
                points.size(), plan.point_count());
          }
          visit(point, scheme, plan, options);
          points.push_back(std::move(point));
        }
        add_gains(std::span(points).last(plan.schemes.size()));
      }
    }
  } catch (const Interrupted&) {
    return points;
  }
  return points;
}

}  // namespace dapac
