#include "cli/input/scenario/section_readers.hpp"
#include "cli/input/text/quantities.hpp"
#include "simulator/scenario/memory.hpp"

namespace dapac {
namespace {

constexpr std::size_t max_concurrency = 100'000;

Fraction read_rate(const Node& node) {
  const auto rate = read_with(node, parse_rate);
  if (rate < Fraction(1, 24 * 3600) || rate > Fraction(1'000'000, 1)) {
    node.fail("a rate must be from one a day to a million a second");
  }
  return rate;
}

/// A rate that has an end may be 0, as at night.
ArrivalRate read_passing_rate(const Fields& fields) {
  const auto& rate = fields.get("rate");
  const bool is_zero = read_text(rate) == "0" || read_with(rate, parse_exact_rate) == Fraction();
  return {is_zero ? Fraction() : read_rate(rate),
          read_positive_duration(fields.get("for"), parse_long_duration,
                                 "a rate of no length would have no effect")};
}

std::vector<ArrivalRate> read_arrivals(const Node& node) {
  if (node.kind == Node::Kind::text) return {{read_rate(node)}};
  const auto entries = read_list(node);
  if (entries.empty()) node.fail("give a rate such as 5/s, or a list of rates");
  Micros total{};
  return transformed(entries, [&](const Node& entry) {
    const Fields fields(read_map(entry, "{rate: 20/s, for: 10s}"), {"rate", "for"});
    if (&entry == &entries.back()) {
      fields.forbid("for", "the last rate holds until all have come");
      return ArrivalRate{read_rate(fields.get("rate"))};
    }
    const auto rate = read_passing_rate(fields);
    total += *rate.length;
    if (total > most_virtual_time) {
      fields.get("for").fail("these rates last longer than a run may, which is {} years",
                             most_virtual_time.count());
    }
    return rate;
  });
}

std::optional<Schedule> read_schedule(const Fields& fields) {
  if (const auto* period = fields.find("every")) {
    fields.forbid("think", "`every` says when each retrieval is due");
    if (!fields.has("repeat") && fields.has("arrivals")) {
      fields.forbid("every", "without `repeat`, each user retrieves once");
    }
    return Schedule{
        Schedule::Kind::every,
        read_positive_duration(*period, parse_long_duration,
                               "a period must be longer than zero; `think: 0` repeats at once")};
  }
  if (!fields.has("repeat")) fields.forbid("think", "without `repeat`, each user retrieves once");
  if (const auto* pause = fields.find("think")) {
    return Schedule{Schedule::Kind::think, read_with(*pause, parse_long_duration)};
  }
  if (fields.has("crowd") && fields.has("repeat")) return Schedule{};
  return std::nullopt;
}

}  // namespace

Pacing read_pacing(const Fields& fields, std::size_t users, const Scenario& scenario) {
  Pacing pacing{.schedule = read_schedule(fields)};
  if (const auto* arrivals = fields.find("arrivals")) {
    fields.forbid("concurrency", "with `arrivals`, users come however many are still waiting");
    pacing.arrivals = read_arrivals(*arrivals);
  }
  if (const auto* concurrency = fields.find("concurrency")) {
    pacing.concurrency = read_count(*concurrency, {1, max_concurrency});
  } else if (pacing.schedule) {
    pacing.concurrency = Pacing::unlimited;
  } else if (users > 1 || fields.has("crowd") || pacing.has_arrivals()) {
    pacing.concurrency = default_concurrency(scenario);
  }
  if (const auto* warmup = fields.find("warmup")) {
    if (!pacing.is_spread_out() && !fields.has("repeat")) {
      fields.forbid("warmup", "without `arrivals`, `every` or `repeat`, all arrive at the start");
    }
    pacing.warmup = read_with(*warmup, parse_long_duration);
  }
  return pacing;
}

}  // namespace dapac
