#include "simulator/trace/reader.hpp"

#include "base/text/printable.hpp"
#include "simulator/trace/saved_value.hpp"
#include "tests/support/runs.hpp"

namespace dapac {
namespace {

const std::string setup_line = "{\"event\":\"setup\",\"format\":1}\n";
const std::string end_line = "{\"event\":\"end\"}\n";

struct Reading {
  explicit Reading(std::string_view text) {
    TraceReader reader("t", [&](const SavedValue& event) { events.push_back(event.json()); });
    for (std::size_t at = 0; at < text.size(); at += 7) reader.feed(text.substr(at, 7));
    warning = reader.finish();
  }

  std::vector<std::string> events;
  std::optional<std::string> warning;
};

TEST_CASE("A trace that is cut off gives what it holds, with a warning", "[actors]") {
  const auto whole = setup_line + end_line;
  CHECK_FALSE(Reading(whole).warning);
  CHECK_FALSE(Reading(whole.substr(0, whole.size() - 1)).warning);
  for (auto length = setup_line.size() - 1; length < whole.size() - 1; ++length) {
    const Reading cut(whole.substr(0, length));
    CHECK(cut.events.size() == 1);
    CHECK(cut.warning);
  }
}

TEST_CASE("What is no trace is refused", "[actors]") {
  for (const auto& text :
       {std::string(), std::string("hello"), end_line,
        std::string("{\"event\":\"setup\",\"format\":2}\n"), std::string("{\"event\":\"setup\"}\n"),
        setup_line + setup_line, setup_line + "{\"event\":7}\n", setup_line + "{oops\n{}\n",
        setup_line + std::string(100, '[')}) {
    CAPTURE(text);
    CHECK_THROWS_AS(Reading(text), InputError);
  }
}

TEST_CASE("A value too long to hold reads as null, and the rest of its event is kept", "[actors]") {
  const Reading reading(setup_line + R"({"rows":[{"a":"\",}]"},")" + std::string(9 << 20, 'f') +
                        R"("],"event":"end"})");
  CHECK(reading.events.at(1) == R"({"rows":null,"event":"end"})");
}

TEST_CASE("An event that cannot be written ends the run with its error", "[actors]") {
  int lines = 0;
  const auto sink = [&](std::string_view) {
    if (++lines == 20) throw std::ios_base::failure("disk full");
  };
  CHECK_THROWS_AS(run_scenario(scenario_of({2, 2}, "steps: [{crowd: 50}]"),
                               {.trace = TraceRequest{TraceLevel::summary, sink}}),
                  std::ios_base::failure);
  CHECK(lines == 20);
}

TEST_CASE("Printable text has no controls, and keeps every script", "[actors]") {
  CHECK(printable("a\x1b[31m\xc2\x9b\n\xff") == "a\\u001b[31m\\u009b\\u000a\\xff");
  CHECK(printable("Zoë 日本") == "Zoë 日本");
  CHECK(display_width("Zoë 日本") == 8);
}

}  // namespace
}  // namespace dapac
