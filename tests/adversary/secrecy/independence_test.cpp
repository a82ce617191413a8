#include "adversary/secrecy/measures/independence.hpp"
#include "tests/support/world.hpp"

namespace dapac {

TEST_CASE("The check of independence counts every secret of a retrieval", "[adversary]") {
  for (const auto kind :
       {SchemeKind::paper, SchemeKind::gated, SchemeKind::witnessed, SchemeKind::optimal}) {
    const World world(Scheme(kind, Shape({3, 5, 4, 2})));
    const auto found = check_independence(world.deployment, 2);
    const auto credentials_of_two_holders = 2 * (3 + 5 + 4 + 2);
    CHECK(found.total == common_randomness_chunks(world.scheme) + credentials_of_two_holders);
    CHECK(found.compared == found.total);
    CHECK_FALSE(found.coincidence);
  }
}

TEST_CASE("A sample of secrets has none twice, and finds issuers that are one", "[adversary]") {
  World world(Scheme(SchemeKind::sealed, Shape({9, 10, 11})));
  const auto found = check_independence(world.deployment, 1, {}, 300);
  CHECK(found.compared == 300);
  CHECK(found.total > 1000);
  CHECK_FALSE(found.coincidence);
  world.deployment.issuers[2] = world.deployment.issuers[0];
  const auto pair = check_independence(world.deployment, 1, {}, 300).coincidence.value();
  CHECK(pair.first.kind == Secret::Kind::credential);
  CHECK((pair.first.attributes | pair.second.attributes) ==
        (only(ServerId{0}) | only(ServerId{2})));
}

}  // namespace dapac
