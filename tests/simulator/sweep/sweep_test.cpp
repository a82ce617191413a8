#include "simulator/sweep/sweep.hpp"

#include "tests/support/runs.hpp"

namespace dapac {
namespace {

TEST_CASE("A sweep names each figure that differs from its formula", "[simulator]") {
  const auto points = run_sweep(
      {{{3, 3, 3, 3}}, {SchemeKind::paper, SchemeKind::hardened}, {1, 1}, 60, UINT64_MAX}, {});
  auto measured = points.at(0).measured.value();
  CHECK(measured.mismatches.empty());
  const auto mismatches = compare_with_formulas(measured, points.at(1).calculated.value());
  REQUIRE(mismatches.size() == 6);
  CHECK(mismatches[0] == "The rate is 1/6, and its formula gives 1/12.");
  CHECK(mismatches[2] == "The upload in bits is 1296, and its formula gives 216.");
}

TEST_CASE("A sweep notices servers that read far more than the mean", "[simulator]") {
  const auto points = run_sweep({{{8, 8, 8, 8}}, {SchemeKind::sealed}, {1, 1}, 10, UINT64_MAX}, {});
  auto measured = points.at(0).measured.value();
  CHECK(measured.mismatches.empty());
  measured.retrieval.read_bytes += measured.retrieval.read_bytes / 4;
  CHECK(compare_with_formulas(measured, points.at(0).calculated.value()).size() == 1);
}

TEST_CASE("The formulas hold for unequal alphabets", "[simulator]") {
  for (const std::string scheme :
       {"paper", "naive", "hardened", "hardened\ncollusion: 2", "hardened\ncollusion: 3", "gated",
        "gated\ncollusion: 2", "gated\ncollusion: 3"}) {
    const auto scenario = scenario_of({2, 5, 3, 4}, "steps: [{crowd: 1}]\nscheme: " + scheme);
    const auto kind = scenario.scheme.description().kind.value();
    const auto points = run_sweep({{{2, 5, 3, 4}},
                                   {kind},
                                   {scenario.scheme.collusion(), scenario.scheme.collusion()},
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
