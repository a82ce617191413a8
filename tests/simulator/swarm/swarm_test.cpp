#include "simulator/swarm/swarm.hpp"

#include "tests/support/finished_runs.hpp"

namespace dapac {
namespace {

TEST_CASE("A swarm numbers its runs by scenario and then by seed", "[simulator]") {
  const auto scenarios = scenarios_named({"first", "second"});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{5, 7}};
  CHECK(swarm.runs.seeds(1).count == 3);
  CHECK(swarm.runs.size() == 6);
  std::uint64_t next = 0;
  for (const std::size_t scenario : {0U, 1U}) {
    for (const auto seed : {Seed{5}, Seed{6}, Seed{7}}) {
      const auto number = as<RunNumber>(next++);
      CHECK(swarm.runs.scenario_of(number) == scenario);
      CHECK(swarm.runs.seed_of(number) == seed);
      CHECK(swarm.runs.number_of(scenario, seed) == number);
    }
  }
  CHECK_FALSE(swarm.runs.number_of(1, Seed{4}));
  CHECK_FALSE(swarm.runs.number_of(0, Seed{8}));
}

TEST_CASE("Without seeds, each scenario runs once with its own", "[simulator]") {
  auto scenarios = scenarios_named({"first", "second"});
  scenarios[0].seed = Seed{40};
  scenarios[1].seed = Seed{9};
  const Swarm swarm{.scenarios = scenarios, .seeds = std::nullopt};
  CHECK(swarm.runs.size() == 2);
  CHECK(swarm.runs.seed_of(RunNumber{0}) == Seed{40});
  CHECK(swarm.runs.seed_of(RunNumber{1}) == Seed{9});
  CHECK(swarm.runs.number_of(1, Seed{9}) == RunNumber{1});
  CHECK_FALSE(swarm.runs.number_of(1, Seed{40}));
}

TEST_CASE("A swarm's run is the run of its scenario and seed alone", "[simulator]") {
  const std::vector scenarios{scenario_of({2, 2}, "steps: {crowd: 1}"),
                              scenario_of({2, 3}, "steps: {crowd: 2}")};
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{5, 7}};
  const auto run = swarm.run(RunNumber{4}, {.seed = Seed{99}});
  CHECK(run.number == RunNumber{4});
  CHECK(run.scenario == 1);
  CHECK(run.result.seed == Seed{6});
  CHECK(run.result.fingerprint == run_of(scenarios[1], 6).fingerprint);
}

}  // namespace
}  // namespace dapac
