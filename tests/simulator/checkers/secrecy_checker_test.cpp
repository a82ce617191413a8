#include "simulator/checkers/secrecy_checker.hpp"

#include "protocol/query_builder.hpp"
#include "simulator/scenario/memory.hpp"
#include "tests/support/properties.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

TEST_CASE("A checker that has forgotten a user's answers still notices their pads", "[simulator]") {
  const auto scenario = scenario_of({2, 2}, "steps: {crowd: 1}");
  Random random{Key{}};
  FairRandomness coins(scenario.scheme, random);
  const auto rows = build_queries(scenario.scheme, Policy{0}, coins).front();
  SecrecyChecker checker(scenario.scheme);
  const auto answer = [&](std::uint64_t sequence, std::uint64_t pads) {
    const Query query{{Holder{}, as<Sequence>(sequence)}, Value{0}, rows};
    checker.record({ServerId{0}, std::make_shared<const Query>(query), {}, {}, as<Series>(pads)});
  };
  checker.open(Wallet{});
  const auto last = rows_always_kept / rows.size() + 1;
  for (std::uint64_t sequence = 1; sequence <= last; ++sequence) answer(sequence, sequence);
  checker.forget_answers(Holder{});
  CHECK_NOTHROW(answer(last, last));
  CHECK_THROWS_WITH(answer(last + 1, 1),
                    "a server used the pads or masks of an earlier retrieval again");
  CHECK_THROWS_WITH(answer(1, 1), "a server answered a retrieval after a later one");
  CHECK_NOTHROW(answer(last + 1, last + 1));
}

}  // namespace
}  // namespace dapac
