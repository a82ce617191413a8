#include "simulator/sweep/sweep.hpp"

#include "tests/support/runs.hpp"

namespace dapac {
namespace {

TEST_CASE("A sweep names each figure that differs from its formula", "[simulator]") {
  const auto points = run_sweep({{4, 4}, {3, 3}, {SchemeKind::paper}, 1, 60, UINT64_MAX}, {});
  auto measured = points.at(0).measured.value();
  CHECK(measured.mismatches.empty());
  measured.formulas = formulas_for(hardened({3, 3, 3, 3}));
  CHECK(compare_with_formulas(measured).size() == 5);
  CHECK(compare_with_formulas(measured)[0] == "The rate is 1/6, and its formula gives 1/12.");
}

TEST_CASE("The formulas hold for unequal alphabets", "[simulator]") {
  for (const std::string scheme :
       {"paper", "naive", "hardened", "hardened\ncollusion: 2", "hardened\ncollusion: 3", "gated",
        "gated\ncollusion: 2", "gated\ncollusion: 3"}) {
    const auto scenario = scenario_of({2, 5, 3, 4}, "steps: [{crowd: 1}]\nscheme: " + scheme);
    const auto kind = scenario.scheme.description().kind.value();
    const auto points = run_sweep({{4, 4},
                                   {0, 0},
                                   {kind},
                                   scenario.scheme.collusion(),
                                   60,
                                   UINT64_MAX,
                                   scenario.attributes,
                                   scenario.network},
                                  {});
    CHECK(points.at(0).measured.value().mismatches.empty());
  }
}

}  // namespace
}  // namespace dapac
