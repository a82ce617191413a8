#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

Scenario two_accomplices(std::string_view rest) {
  return scenario_of({2, 2, 2}, fmt::format("users: {{m: [1, 1, 2], t: [2, 2, 1]}}\n{}", rest));
}

TEST_CASE("Accomplices share the pads that either has seen, whoever names whom", "[simulator]") {
  for (const auto* together : {"retrieve: m, with: t", "retrieve: t, with: m"}) {
    CAPTURE(together);
    const auto scenario = two_accomplices(fmt::format(R"(scheme: hardened
flaws: [reused-pads]
steps:
  - {{retrieve: t, attack: best}}
  - {{{}, queries: {{a1: []}}}}
  - {{retrieve: t, attack: best}}
)",
                                                      together));
    const auto run = run_of(scenario);
    CHECK(run.steps.at(1).leaked_bytes == 0);
    CHECK(run.steps.at(2).stolen_bytes == scenario.message_bytes);
  }
}

}  // namespace
}  // namespace dapac
