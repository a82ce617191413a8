#include <set>
#include <thread>

#include "tests/support/runs.hpp"

namespace dapac {
namespace {

Scenario alice_over(const std::string& network, const std::string& steps = "[{retrieve: alice}]") {
  return scenario_of({2, 2, 2},
                     "users: {alice: [1, 2, 1]}\nnetwork: " + network + "\nsteps: " + steps);
}

std::vector<Json> only(std::vector<Json> events, const std::string& name) {
  std::erase_if(events, [&](const Json& event) { return event["event"] != name; });
  return events;
}

TEST_CASE("Latency and bandwidth set the time, and the default timeout allows for both",
          "[actors]") {
  CHECK(run_of(alice_over("{latency: 35ms}")).steps[0].elapsed == Micros(70'000));
  CHECK(run_of(alice_over("{latency: 0}")).steps[0].elapsed == Micros(0));
  const auto slow = run_of(alice_over("{latency: 1h, bandwidth: 1 B/s}")).steps[0];
  CHECK(slow.elapsed == std::chrono::hours(2) + std::chrono::seconds(slow.wire_bytes / 3));
  CHECK(slow.retries == 0);
  CHECK(run_of(alice_over("{jitter: 2s}", "[{crowd: 500}]")).steps[0].retries == 0);
}

TEST_CASE("Frames are lost, repeated and reordered as often as asked", "[actors]") {
  const auto events = trace_of(
      alice_over("{loss: 25%, duplicate: 10%, jitter: 5ms, retries: 50}", "[{crowd: 500}]"));
  const auto count = [&](const std::string& name) {
    return static_cast<double>(only(events, name).size());
  };
  CHECK(count("duplicate") / count("send") == Approx(0.1).margin(0.02));
  CHECK(count("drop") / (count("send") + count("duplicate")) == Approx(0.25).margin(0.02));
  CHECK(count("drop") + count("deliver") == count("send") + count("duplicate"));
  CHECK_FALSE(std::ranges::is_sorted(
      only(events, "deliver"), {}, [](const Json& event) { return event["message"].get<int>(); }));
  CHECK(events.back()["passed"] == true);
}

TEST_CASE("A user resends the very same query, and then names the silent server", "[actors]") {
  const auto scenario = alice_over(
      "{retries: 3, timeout: 50ms, outages: [{server: a2, kind: partition, at: 15ms, for: 1h}]}");
  const auto events = trace_of(scenario);
  CHECK(only(events, "retry").size() == 3);
  CHECK(dump(only(events, "done").at(0)["silent"]) == R"(["a2"])");
  const auto run = run_of(scenario);
  CHECK(run.steps[0].outcome() == Outcome::timed_out);
  CHECK(run.steps[0].elapsed == Micros(200'000));
  CHECK(run.steps[0].equations == 8);
  CHECK(mentions(run.failures,
                 "alice did not get its message: server a2 was silent after 4 tries (3 queries "
                 "were dropped in a partition and 1 reply was dropped in a partition)"));

  std::set<std::string> distinct;
  const auto queries = only(trace_of(alice_over("{timeout: 3ms}")), "query");
  for (const auto& query : queries) distinct.insert(dump(query["rows"]));
  CHECK(queries.size() == 3 * 7);
  CHECK(distinct.size() == 3);
}

TEST_CASE("Late and repeated replies do no harm", "[actors]") {
  const auto scenario = alice_over("{timeout: 5ms, jitter: 200ms, duplicate: 50%, retries: 100}",
                                   "[{retrieve: alice, repeat: 20}]");
  CHECK(run_of(scenario).passed());
  // Stale queries did reach the servers, and their refusals did not reach a later retrieval.
  CHECK_FALSE(only(trace_of(scenario), "reject").empty());
}

TEST_CASE("A restarted server still knows what it answered", "[actors]") {
  const auto events =
      trace_of(alice_over("{outages: [{server: a1, kind: crash, at: 15ms, for: 30ms}, {server: a1, "
                          "kind: crash, at: 20ms, for: 5ms}]}",
                          "[{retrieve: alice, attack: replay}]"));
  CHECK(only(events, "answer").at(0)["t_us"] == 10'000);
  CHECK(only(events, "drop").at(0)["reason"] == "crash");
  CHECK(only(events, "restore").at(0)["t_us"] == 45'000);
  CHECK(only(events, "reject").at(0)["t_us"].get<int>() > 45'000);
  CHECK(only(events, "reject").at(0)["reason"] == "retrieval-reused");
}

TEST_CASE("The shipped faulty network has every fault", "[actors]") {
  std::set<std::string> causes;
  for (std::uint64_t seed = 1; seed <= 5; ++seed) {
    const auto events = trace_of(load_example("faulty-network"), seed);
    for (const auto& drop : only(events, "drop")) causes.insert(drop["reason"].get<std::string>());
    CHECK_FALSE(only(events, "duplicate").empty());
    CHECK(only(events, "outage").at(0)["t_us"] < only(events, "done").at(0)["t_us"]);
  }
  CHECK(causes == std::set<std::string>{"crash", "loss", "partition"});
}

TEST_CASE("No setting makes a run endless", "[actors]") {
  CHECK(run_of(alice_over("{loss: 1, retries: 1000}")).steps[0].retries == 3000);
  CHECK(run_of(alice_over("{duplicate: 1, latency: 0}")).passed());
  CHECK(mentions(run_of(alice_over("{loss: 1, retries: 1000, timeout: 24h}",
                                   "[{retrieve: alice, repeat: 1000}]"))
                     .failures,
                 "100 years"));
}

TEST_CASE("An observer changes nothing that users and servers do", "[actors]") {
  auto scenario = load_example("faulty-network");
  const auto alone = run_of(scenario).fingerprint;
  scenario.observers.push_back({"eve", {ServerId{1}}, std::nullopt});
  CHECK(run_of(scenario).fingerprint == alone);
  CHECK(run_of(scenario, 2).fingerprint != alone);
}

TEST_CASE("A failure inside an actor fails the run, on both transports", "[actors]") {
  for (const auto transport : {Transport::sim, Transport::tcp}) {
    auto scenario = alice_over("{}", "[{retrieve: alice}, {crowd: 500}]");
    std::atomic<int> calls = 0;
    scenario.code.client = [&](const Scheme& scheme, Policy wanted, UserRandomness& chance) {
      if (++calls == 100) throw std::runtime_error("planted");
      return build_queries(scheme, wanted, chance);
    };
    CHECK(run_scenario(scenario, {.transport = transport}).failures ==
          std::vector<std::string>{"Step 2: a user failed: planted."});
    scenario.code.safeguards.types_allowed = [](std::span<TypePart>) -> bool {
      throw std::runtime_error("planted");
    };
    CHECK(run_scenario(scenario, {.transport = transport}).failures ==
          std::vector<std::string>{"Step 1: a server failed: planted."});
  }
}

TEST_CASE("Over TCP, a step outlasts a query whose connection broke", "[actors]") {
  auto scenario =
      alice_over("{retries: 0, timeout: 20ms}", "[{retrieve: alice}, {revoke: alice, server: a1}]");
  scenario.network.tcp_patience = std::chrono::milliseconds(200);
  scenario.code.safeguards.types_allowed = [](std::span<TypePart> types) {
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    return all_distinct(types);
  };
  std::map<std::string, int> in_first_step;
  int steps_begun = 0;
  const auto count = [&](std::string_view line) {
    const std::string event = Json::parse(line).at("event");
    if (event == "step") ++steps_begun;
    if (steps_begun == 1) ++in_first_step[event];
  };
  run_scenario(scenario,
               {.transport = Transport::tcp, .trace = TraceRequest{TraceLevel::summary, count}});
  CHECK(steps_begun == 2);
  CHECK(in_first_step["answer"] == in_first_step["deliver"]);
  CHECK(in_first_step["drop"] == 3);
}

TEST_CASE("A crowd queues on one server's uplink, and the default timeout allows for it",
          "[actors]") {
  const auto slow = run_of(alice_over("{servers: {a2: {latency: 200ms}}}")).steps[0];
  CHECK(slow.elapsed == Micros(400'000));
  CHECK(slow.retries == 0);
  // Each answer is four rows of 40 bytes and a header of 11.
  const auto queued =
      run_of(alice_over("{servers: {a2: {uplink: 171 B/s}}}", "[{crowd: 200, concurrency: 200}]"))
          .steps[0];
  CHECK(queued.elapsed == std::chrono::seconds(200) + Micros(20'000));
  CHECK(queued.retries == 0);
  CHECK(queued.servers[0].longest_on_uplink == Micros(0));
  for (const auto& drop :
       only(trace_of(alice_over("{servers: {a3: {loss: 50%}}}", "[{crowd: 20}]")), "drop")) {
    CHECK(drop["server"] == "a3");
  }
}

}  // namespace
}  // namespace dapac
