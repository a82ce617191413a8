// The baseline of a crowd: one message between two CAF actors on the deterministic scheduler.
#include <benchmark/benchmark.h>

#include <caf/actor_system.hpp>
#include <caf/actor_system_config.hpp>
#include <caf/scheduler/test_coordinator.hpp>
#include <caf/send.hpp>
#include <caf/typed_event_based_actor.hpp>

namespace {

constexpr int rally = 100'000;

using PlayerHandle = caf::typed_actor<caf::reacts_to<int>>;

class Player final : public PlayerHandle::base {
 public:
  Player(caf::actor_config& config, const PlayerHandle* other)
      : PlayerHandle::base(config), other_(other) {}

  behavior_type make_behavior() override {
    return {[this](int left) {
      if (left > 1) send(*other_, left - 1);
    }};
  }

 private:
  const PlayerHandle* other_;
};

void bare_message(benchmark::State& state) {
  caf::actor_system_config configuration;
  configuration.set("scheduler.policy", caf::atom("testing"));
  caf::actor_system system(configuration);
  auto& scheduler = dynamic_cast<caf::scheduler::test_coordinator&>(system.scheduler());
  std::array<PlayerHandle, 2> players;
  players = {system.spawn<Player>(&players[1]), system.spawn<Player>(players.data())};
  while (state.KeepRunningBatch(rally)) {
    caf::anon_send(players[0], rally);
    scheduler.run();
  }
  for (const auto& player : players) caf::anon_send_exit(player, caf::exit_reason::kill);
  scheduler.run();
}
BENCHMARK(bare_message);

}  // namespace
