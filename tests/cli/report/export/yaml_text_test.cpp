#include "cli/report/export/records.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

std::string yaml_of(std::string_view json) { return yaml_text(Json::parse(json)); }

TEST_CASE("YAML has small values on one line, and lists of maps in blocks", "[cli]") {
  CHECK(yaml_of(R"({"seed": 3, "flaws": [], "users": {"ann": ["MSc", 2]},
                    "steps": [{"retrieve": "ann", "expect": {"stolen": "1/3"}}, {"crowd": 5}]})") ==
        R"(seed: 3
flaws: []
users: {ann: [MSc, 2]}
steps:
  - retrieve: ann
    expect: {stolen: 1/3}
  - crowd: 5
)");
}

TEST_CASE("YAML quotes text that would be misread", "[cli]") {
  for (const std::string text : {"", "007", "a: b", "a #b", "*a", "- a", " a", "a ", "[a]"}) {
    CHECK(yaml_text({{"name", text}}) == "name: \"" + text + "\"\n");
  }
  CHECK(yaml_text({{"name", "two\nlines"}}) == "name: \"two\\nlines\"\n");
  CHECK(yaml_text({{"name", "0"}}) == "name: 0\n");
}

TEST_CASE("YAML quotes more in brackets and keys than elsewhere", "[cli]") {
  CHECK(yaml_of(R"({"a, b": "a, b", "list": ["a, b"]})") == "\"a, b\": a, b\nlist: [\"a, b\"]\n");
}

TEST_CASE("YAML has a query's row on one line, with its bits in quotes", "[cli]") {
  CHECK(yaml_of(
            R"({"queries": {"a1": [{"type": {"a1": 1}, "coefficients": "10"}, {"stamp": 2}]}})") ==
        R"(queries:
  a1:
    - {type: {a1: 1}, coefficients: "10"}
    - {stamp: 2}
)");
}

TEST_CASE("YAML breaks a map that is wider than 80 columns", "[cli]") {
  const std::string fits(80 - std::string_view("{a: }").size(), 'x');
  CHECK(yaml_text({{"map", {{"a", fits}}}}) == "map: {a: " + fits + "}\n");
  CHECK(yaml_text({{"map", {{"a", fits + "x"}}}}) == "map:\n  a: " + fits + "x\n");
}

TEST_CASE("Awkward names come back from YAML as they went in", "[cli]") {
  for (const std::string name : {"null", "true", "007", "a: b", "a, b", "it's", "Zürich", "~"}) {
    CAPTURE(name);
    const auto text = yaml_text({{"name", name}, {"steps", {{"crowd", 1}}}});
    CHECK(scenario_of({2, 2}, text).name == name);
  }
}

}  // namespace
}  // namespace dapac
