#include "simulator/design/bound.hpp"

#include "tests/support/catch.hpp"

namespace dapac {
namespace {

std::vector<Rational>::iterator first_above_zero(std::vector<Rational>& numbers) {
  return std::ranges::find_if(numbers, [](const Rational& one) { return one.sign() > 0; });
}

TEST_CASE("The bound at six attributes of ten values is exact", "[simulator]") {
  CHECK(find_bound({Sizes(6, 10), 1}).value().rate().str() == "1/36");
  CHECK(find_bound({Sizes(6, 10), 2}).value().rate().str() == "19/6459");
}

TEST_CASE("A solution that is wrong by a trillionth is no proof", "[simulator]") {
  auto bound = find_bound({{2, 3, 4, 5}, 1}).value();
  REQUIRE(bound.is_proved());
  const auto error = Rational(1) / 1'000'000'000'000;
  SECTION("the lines cost more than the weights add up to") {
    *first_above_zero(bound.line_sizes) += error;
  }
  SECTION("the totals agree, and a line guards more weight than it costs") {
    for (auto& weight : bound.weights) weight *= 1 + error;
    for (auto& size : bound.line_sizes) size *= 1 + error;
  }
  SECTION("the totals agree, and a set is guarded by less than a message") {
    for (auto& weight : bound.weights) weight *= 1 - error;
    for (auto& size : bound.line_sizes) size *= 1 - error;
  }
  CHECK_FALSE(bound.is_proved());
}

}  // namespace
}  // namespace dapac
