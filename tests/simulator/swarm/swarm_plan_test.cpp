#include "simulator/swarm/swarm_plan.hpp"

#include "tests/support/catch.hpp"

namespace dapac {
namespace {

SwarmPlan plan_of(std::size_t scenarios, CountRange seeds, std::uint64_t shards) {
  SwarmPlan plan;
  plan.outlines.resize(scenarios);
  for (std::size_t at = 0; at < scenarios; ++at) {
    plan.parts.push_back({{"`steps`", std::to_string(at)}});
  }
  plan.seeds = seeds;
  plan.shard.count = shards;
  return plan;
}

TEST_CASE("Each run is in exactly one shard, at either end of the seeds", "[simulator]") {
  const std::uint64_t shards = GENERATE(1U, 2U, 3U, 7U, 40U);
  const auto seeds =
      GENERATE(CountRange{0, 0}, CountRange{5, 17}, CountRange{UINT64_MAX - 9, UINT64_MAX});
  const auto plan = plan_of(3, seeds, shards);
  const ShardRule rule(plan);
  std::vector<int> times(plan.all_runs().size());
  for (std::uint64_t shard = 1; shard <= shards; ++shard) {
    const auto own = rule.runs_of(shard);
    for (const auto number : each<RunNumber>(own.size())) {
      const auto scenario = own.scenario_of(number);
      const auto seed = own.seed_of(number);
      CHECK(own.number_of(scenario, seed) == number);
      CHECK(rule.shard_of(scenario, seed) == shard);
      ++times.at(raw(plan.all_runs().number_of(scenario, seed).value()));
    }
  }
  CHECK(times == std::vector(times.size(), 1));
}

TEST_CASE("Scenarios with one seed each are spread over the shards", "[simulator]") {
  const ShardRule rule(plan_of(200, {1, 1}, 4));
  for (std::uint64_t shard = 1; shard <= 4; ++shard) CHECK(rule.runs_of(shard).size() > 30);
}

}  // namespace
}  // namespace dapac
