#include "adversary/secrecy/measures/eliminator.hpp"

#include "base/random.hpp"
#include "base/subspace.hpp"
#include "tests/support/catch.hpp"

namespace dapac {
namespace {

TEST_CASE("Packed elimination agrees with plain elimination, across lines and pages",
          "[adversary]") {
  constexpr std::size_t unknowns = 1200;
  const auto spacing = GENERATE(1U, 7U, 5000U);
  Random random(Key{});
  const auto secret = random.bits(unknowns);
  Eliminator packed;
  Subspace plain;
  std::size_t solved = 0;
  for (int round = 0; round < 1500; ++round) {
    Bits bits(unknowns);
    const auto first = random.below(unknowns);
    const auto reach = 1 + random.below(round % 3 == 0 ? unknowns : 40);
    for (auto left = 1 + random.below(9); left > 0; --left) {
      bits.set((first + random.below(reach)) % unknowns);
    }
    Sum sum;
    for_each_one(bits, [&](std::size_t at) { sum.push_back({Series::none, at * spacing}); });
    const Bytes value(1, (bits & secret).count() % 2);
    const bool is_known = plain.coset_of(bits).none();
    REQUIRE(packed.solve(sum) == (is_known ? std::optional(value) : std::nullopt));
    REQUIRE(packed.remainder(sum).empty() == is_known);
    const auto pivot = packed.add(sum, value);
    REQUIRE(pivot.has_value() != is_known);
    if (pivot) REQUIRE(packed.solve(packed.sum_led_by(*pivot)));
    plain.add(bits);
    solved += is_known ? 1 : 0;
    if (round % 250 != 249) continue;
    auto alone = packed.chunk_pivots();
    std::erase_if(alone, [&](Symbol chunk) { return !packed.solve({chunk}); });
    const auto likely = packed.likely_solved();
    REQUIRE(!alone.empty());
    REQUIRE(std::ranges::includes(likely, alone));
    REQUIRE(likely.size() <= alone.size() + 1);
  }
  CHECK(solved >= 300);
  CHECK(packed.chunk_pivots().size() == plain.dimension());
}

}  // namespace
}  // namespace dapac
