#include "cli/report/export/junit.hpp"

#include <sstream>

#include "tests/support/finished_runs.hpp"
#include "tests/support/text.hpp"

namespace dapac {
namespace {

std::string xml_of(const JUnit& junit) {
  std::ostringstream out;
  junit.write(out);
  return out.str();
}

TEST_CASE("JUnit has the totals first, and then a case for each run", "[cli]") {
  const auto scenarios = scenarios_named({"R&D"});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{5, 6}};
  auto warned = passed_run(swarm, 0);
  warned.took = Micros(1'500'000);
  warned.result.warnings = {"a < b"};
  auto failed = failed_run(swarm, 1, Cause::timed_out, "Late.");
  failed.took = Micros(25'400);
  failed.result.fail({Cause::leak}, "\"w\" leaked.");
  JUnit junit(transformed(scenarios, outline_of));
  junit.add(warned, "unused");
  junit.add(failed, "dapac run --seed 6");
  CHECK(xml_of(junit) == R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="dapac" tests="2" failures="1" errors="0" time="1.525">
 <testsuite name="dapac" tests="2" failures="1" errors="0" time="1.525">
  <testcase classname="R&#38;D" name="R&#38;D seed 5" time="1.500"><system-out>Warning: a &#60; b
</system-out></testcase>
  <testcase classname="R&#38;D" name="R&#38;D seed 6" time="0.025">)"
                         R"(<failure type="leak" message="&#34;w&#34; leaked.">Late.
&#34;w&#34; leaked.
Replay: dapac run --seed 6</failure></testcase>
 </testsuite>
</testsuites>
)");
}

TEST_CASE("JUnit tells scenarios of one name apart", "[cli]") {
  const auto scenarios = scenarios_named({"a", "a (2)", "a"});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{1, 1}};
  JUnit junit(transformed(scenarios, outline_of));
  for (const std::uint64_t number : {0U, 1U, 2U}) junit.add(passed_run(swarm, number), "");
  const auto xml = xml_of(junit);
  for (const auto* name : {"\"a seed 1\"", "\"a (2) seed 1\"", "\"a (3) seed 1\""}) {
    CAPTURE(name);
    CHECK(occurrences(xml, name) == 1);
  }
}

TEST_CASE("JUnit reports what kept all runs from being done as an error", "[cli]") {
  JUnit junit;
  junit.add_error("No <file>.\nTry another.");
  CHECK(xml_of(junit) == R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="dapac" tests="1" failures="0" errors="1" time="0.000">
 <testsuite name="dapac" tests="1" failures="0" errors="1" time="0.000">
  <testcase classname="dapac" name="dapac run" time="0"><error message="No &#60;file&#62;.">)"
                         R"(No &#60;file&#62;.
Try another.
</error></testcase>
 </testsuite>
</testsuites>
)");
}

}  // namespace
}  // namespace dapac
