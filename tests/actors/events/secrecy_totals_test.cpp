#include "actors/events/secrecy_totals.hpp"
#include "tests/support/catch.hpp"

namespace dapac {

TEST_CASE("Each doubt about a run's secrecy outranks the milder ones", "[actors]") {
  SecrecyTotals totals;
  CHECK(totals.verdict() == RunSecrecy::not_tested);
  totals.tested_steps = 1;
  CHECK(totals.verdict() == RunSecrecy::held);
  totals.untested_steps = 1;
  CHECK(totals.verdict() == RunSecrecy::partly_tested);
  totals.tested_steps = 0;
  CHECK(totals.verdict() == RunSecrecy::not_tested);
  totals.is_unfinished = true;
  CHECK(totals.verdict() == RunSecrecy::not_fully_audited);
  totals.leaked_bytes = 1;
  CHECK(totals.verdict() == RunSecrecy::leaked);
  totals.wrong_rows = 1;
  CHECK(totals.verdict() == RunSecrecy::not_established);
}

}  // namespace dapac
