#include "cli/report/export/perfetto.hpp"

#include <sstream>

#include "base/json.hpp"
#include "simulator/trace/saved_value.hpp"
#include "tests/support/catch.hpp"

namespace dapac {
namespace {

struct NamedEvent {
  std::string name;
  Json fields;
};

/// The entries that Perfetto writes for the events, by their phase.
std::map<std::string, std::vector<Json>> perfetto_of(const std::vector<NamedEvent>& events) {
  std::ostringstream out;
  Perfetto perfetto(out);
  simdjson::dom::parser parser;
  for (const auto& event : events) {
    perfetto.add(SavedValue(parser.parse(dump(event.fields)).value(), event.name));
  }
  perfetto.finish();
  const auto written = Json::parse(out.str());
  std::map<std::string, std::vector<Json>> by_phase;
  for (const auto& entry : written.at("traceEvents")) {
    by_phase[entry.at("ph").get<std::string>()].push_back(entry);
  }
  return by_phase;
}

/// An event of message 7, which was sent at 100 µs.
NamedEvent message_event(const std::string& name, const std::string& kind, int time_us) {
  return {name,
          {{"t_us", time_us},
           {"kind", kind},
           {"message", 7},
           {"user", "ann"},
           {"server", "degree"},
           {"retrieval", "ann#1"},
           {"bytes", 64},
           {"sent_us", 100},
           {"reason", "loss"}}};
}

constexpr int servers_process = 2;
constexpr int users_process = 3;

TEST_CASE("Perfetto names the four roles even for an empty trace", "[cli]") {
  const auto entries = perfetto_of({});
  CHECK(entries.size() == 1);
  std::vector<std::string> names;
  for (const auto& entry : entries.at("M")) {
    names.push_back(entry.at("args").at("name").get<std::string>());
  }
  CHECK(names == std::vector<std::string>{"runner", "servers", "users", "observers"});
}

TEST_CASE("Perfetto draws an arrow from a message's sender to its receiver", "[cli]") {
  for (const std::string kind : {"query", "answer"}) {
    CAPTURE(kind);
    const auto entries =
        perfetto_of({message_event("send", kind, 100), message_event("deliver", kind, 350)});
    REQUIRE(entries.at("s").size() == 1);
    REQUIRE(entries.at("f").size() == 1);
    const auto& tail = entries.at("s")[0];
    const auto& head = entries.at("f")[0];
    CHECK(tail.at("id") == 7);
    CHECK(head.at("id") == 7);
    CHECK(tail.at("ts") == 100);
    CHECK(head.at("ts") == 350);
    CHECK(tail.at("pid") == (kind == "query" ? users_process : servers_process));
    CHECK(head.at("pid") == (kind == "query" ? servers_process : users_process));
    CHECK(entries.at("X").at(0).at("name") == "send " + kind);
    CHECK(entries.at("X").at(1).at("name") == "receive " + kind);
  }
}

TEST_CASE("Perfetto leaves no arrow for a message that never arrives", "[cli]") {
  const auto sent = message_event("send", "query", 100);
  CHECK_FALSE(perfetto_of({sent}).contains("s"));
  const auto dropped = perfetto_of({sent, message_event("drop", "query", 350)});
  CHECK_FALSE(dropped.contains("s"));
  CHECK_FALSE(dropped.contains("f"));
  CHECK(dropped.at("X").at(1).at("name") == "query dropped: loss");
}

TEST_CASE("Perfetto's arrows point forward in time, even without latency", "[cli]") {
  const auto entries = perfetto_of({message_event("deliver", "query", 100)});
  CHECK(entries.at("s").at(0).at("ts") == 100);
  CHECK(entries.at("f").at(0).at("ts").get<double>() == Approx(100.01).epsilon(1e-9));
}

TEST_CASE("Perfetto moves apart one actor's marks at one time, and skips unknown events", "[cli]") {
  const Json ann = {{"t_us", 5}, {"actor", "ann"}};
  const Json bob = {{"t_us", 5}, {"actor", "bob"}};
  const auto marks =
      perfetto_of({{"start", ann}, {"unknown", ann}, {"done", ann}, {"start", bob}}).at("i");
  REQUIRE(marks.size() == 3);
  CHECK(marks[0].at("args") == ann);
  CHECK(marks[0].at("ts") == 5);
  CHECK(marks[1].at("name") == "done");
  CHECK(marks[1].at("ts").get<double>() == Approx(5.01).epsilon(1e-9));
  CHECK(marks[1].at("tid") == marks[0].at("tid"));
  CHECK(marks[2].at("ts") == 5);
  CHECK(marks[2].at("tid") != marks[0].at("tid"));
}

}  // namespace
}  // namespace dapac
