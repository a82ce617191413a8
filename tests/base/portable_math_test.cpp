#include "base/portable_math.hpp"

#include "tests/support/catch.hpp"

namespace dapac {

TEST_CASE("The portable exponential and logarithm agree with the library's", "[base]") {
  for (int step = -6000; step <= 6000; ++step) {
    const auto x = step / 9.7;
    REQUIRE(portable_exp(x) == Approx(std::exp(x)).epsilon(1e-12));
    REQUIRE(portable_log(std::exp(x)) == Approx(x).epsilon(1e-12).margin(1e-12));
  }
}

}  // namespace dapac
