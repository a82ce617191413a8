#include "simulator/swarm/run_queue.hpp"

#include "tests/support/finished_runs.hpp"

namespace dapac {
namespace {

using RunNumbers = std::vector<std::uint64_t>;

/// A queue for two scenarios, which notes what it delivers.
struct WatchedQueue {
  struct Settings {
    std::uint64_t seeds = 2;
    std::size_t jobs = 1;
    bool fail_fast = false;
  };

  explicit WatchedQueue(Settings settings)
      : swarm{scenarios, CountRange{1, settings.seeds}, settings.jobs},
        queue(
            swarm, [this](FinishedRun& run) { delivered.push_back(raw(run.number)); },
            settings.fail_fast) {}

  RunNumbers take(std::size_t most) {
    return transformed(queue.take_fresh([&](std::size_t) { return most; }),
                       [](RunNumber number) { return raw(number); });
  }
  bool pass(std::uint64_t number) { return queue.hand_in(passed_run(swarm, number)); }
  bool fail(std::uint64_t number) { return queue.hand_in(failed_run(swarm, number)); }

  std::vector<Scenario> scenarios = scenarios_named({"first", "second"});
  Swarm swarm;
  RunNumbers delivered;
  RunQueue queue;
};

TEST_CASE("A batch of fresh runs stays within one scenario", "[simulator]") {
  WatchedQueue runs({.seeds = 3});
  CHECK(runs.take(2) == RunNumbers{0, 1});
  CHECK(runs.queue.fresh_count() == 4);
  CHECK(runs.take(9) == RunNumbers{2});
  CHECK(runs.take(9) == RunNumbers{3, 4, 5});
  CHECK(runs.take(9).empty());
}

TEST_CASE("Results are delivered in order, however they come in", "[simulator]") {
  WatchedQueue runs({.seeds = 2});
  runs.pass(3);
  runs.pass(1);
  CHECK(runs.delivered.empty());
  runs.fail(0);
  CHECK(runs.delivered == RunNumbers{0, 1});
  CHECK_FALSE(runs.queue.is_over());
  runs.pass(2);
  CHECK(runs.delivered == RunNumbers{0, 1, 2, 3});
  REQUIRE(runs.queue.is_complete());
  CHECK_FALSE(runs.queue.wait_for_run());
}

TEST_CASE("A second result is dropped, whether the first waits or was delivered", "[simulator]") {
  WatchedQueue runs({.seeds = 2});
  CHECK(runs.pass(1));
  CHECK_FALSE(runs.pass(1));
  CHECK(runs.pass(0));
  CHECK_FALSE(runs.pass(0));
  CHECK_FALSE(runs.pass(1));
  CHECK(runs.delivered == RunNumbers{0, 1});
}

TEST_CASE("A result is recorded at once, unless it is old or was cut short", "[simulator]") {
  WatchedQueue runs({.seeds = 2});
  RunNumbers recorded;
  runs.queue.record_with([&](FinishedRun& run) { recorded.push_back(raw(run.number)); });
  runs.pass(3);
  runs.pass(3);
  runs.queue.hand_in(passed_run(runs.swarm, 2), /*worth_recording=*/false);
  auto cut_short = passed_run(runs.swarm, 1);
  cut_short.result.cut_short = true;
  runs.queue.hand_in(cut_short);
  runs.pass(0);
  CHECK(recorded == RunNumbers{3, 0});
  CHECK(runs.delivered == RunNumbers{0, 1, 2, 3});
}

TEST_CASE("Runs whose results are already in are not handed out", "[simulator]") {
  WatchedQueue runs({.seeds = 5});
  runs.pass(0);
  runs.pass(2);
  CHECK(runs.take(9) == RunNumbers{1, 3, 4});
}

TEST_CASE("Stored runs are fetched only when their turn is near", "[simulator]") {
  WatchedQueue runs({.seeds = 1000});
  std::uint64_t next = 2;
  runs.queue.take_stored_from(
      [&] { return next < 2000 ? std::optional(passed_run(runs.swarm, next++)) : std::nullopt; });
  CHECK(next < 100);
  CHECK(runs.take(9) == RunNumbers{0, 1});
  SECTION("the swarm goes on") {
    runs.pass(0);
    runs.pass(1);
    CHECK(runs.queue.is_complete());
  }
  SECTION("it is interrupted") {
    runs.queue.halt();
    runs.queue.finish();
    CHECK(runs.delivered.size() == 1998);
  }
}

TEST_CASE("With fail-fast, the failure with the lowest number is the last run", "[simulator]") {
  WatchedQueue runs({.seeds = 5, .fail_fast = true});
  CHECK(runs.take(4) == RunNumbers{0, 1, 2, 3});
  runs.fail(3);
  CHECK(runs.take(1).empty());
  runs.fail(1);
  runs.pass(2);
  CHECK_FALSE(runs.queue.is_over());
  runs.pass(0);
  CHECK(runs.queue.is_complete());
  runs.queue.finish();
  CHECK(runs.delivered == RunNumbers{0, 1});
}

TEST_CASE("With fail-fast, a run that its delivery fails is the last too", "[simulator]") {
  const auto scenarios = scenarios_named({"only"});
  const Swarm swarm{.scenarios = scenarios, .seeds = CountRange{1, 3}};
  RunNumbers delivered;
  const auto deliver = [&](FinishedRun& run) {
    delivered.push_back(raw(run.number));
    run.result.fail({Cause::expectation}, "It has a warning.");
  };
  RunQueue queue(swarm, deliver, /*fail_fast=*/true);
  queue.hand_in(passed_run(swarm, 1));
  queue.hand_in(passed_run(swarm, 0));
  CHECK(delivered == RunNumbers{0});
  CHECK(queue.is_complete());
}

TEST_CASE("Runs that were given back go out before fresh ones, the oldest first", "[simulator]") {
  WatchedQueue runs({.seeds = 5});
  runs.take(3);
  runs.queue.give_back(RunNumber{2});
  runs.queue.give_back(RunNumber{0});
  CHECK_FALSE(runs.queue.take_returned([](RunNumber) { return false; }));
  CHECK(runs.queue.take_returned([](RunNumber) { return true; }) == RunNumber{0});
  CHECK(runs.queue.wait_for_run() == RunNumber{2});
  CHECK(runs.queue.wait_for_run() == RunNumber{3});
  CHECK_FALSE(runs.queue.take_returned([](RunNumber) { return true; }));
}

TEST_CASE("Each job may be 64 runs ahead of the oldest unfinished one", "[simulator]") {
  WatchedQueue runs({.seeds = 1000, .jobs = 2});
  CHECK(runs.take(1000).size() == 128);
  runs.pass(1);
  CHECK(runs.take(1000).empty());
  runs.pass(0);
  CHECK(runs.take(1000) == RunNumbers{128, 129});
  runs.queue.allow_ahead(3);
  CHECK(runs.take(1000) == RunNumbers{130, 131, 132});
}

TEST_CASE("A halted queue hands out nothing, and still delivers what finished", "[simulator]") {
  WatchedQueue runs({.seeds = 2});
  runs.pass(3);
  runs.pass(1);
  runs.queue.halt();
  CHECK(runs.queue.is_over());
  CHECK_FALSE(runs.queue.is_complete());
  CHECK(runs.take(1).empty());
  runs.queue.finish();
  CHECK(runs.delivered == RunNumbers{1, 3});
}

TEST_CASE("A queue that failures halted throws the first of them", "[simulator]") {
  WatchedQueue runs({.seeds = 2});
  runs.queue.halt(std::make_exception_ptr(std::runtime_error("first")));
  runs.queue.halt(std::make_exception_ptr(std::runtime_error("second")));
  CHECK_THROWS_WITH(runs.queue.finish(), "first");
}

TEST_CASE("Several local jobs deliver every run in order", "[simulator]") {
  WatchedQueue runs({.seeds = 3, .jobs = 3});
  run_locally(runs.swarm, runs.queue, {});
  runs.queue.finish();
  CHECK(runs.delivered == RunNumbers{0, 1, 2, 3, 4, 5});
}

}  // namespace
}  // namespace dapac
