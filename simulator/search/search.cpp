#include "simulator/search/search.hpp"

#include <fmt/core.h>

#include "base/machine/cores.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/search/history.hpp"
#include "simulator/search/player.hpp"

namespace dapac {
namespace {

/// Each block of histories has its own random stream, so that any thread can play it.
constexpr std::uint64_t block_histories = 250;
/// Blocks are played in rounds of this many for each thread, and added up after each round.
constexpr std::size_t blocks_per_job = 8;
/// Work is counted in coefficients, with a row worth many. This much takes about a second.
constexpr std::uint64_t usual_work = 12'000'000;
constexpr std::uint64_t work_per_row = 24;
constexpr std::uint64_t fewest_histories = 10;
/// With fewer than this on three values, two values find more.
constexpr std::uint64_t enough_histories = 2'000;

/// How many kinds of refusal needed a server's log to outlast a crash.
std::size_t remembered_refusals(const History& history, const Playthrough& played) {
  std::set<std::pair<Refusal, bool>> kinds;
  ServerSet crashed{};
  for (const auto& [move, served] : played.queries) {
    crashed = crashed | history.moves[move].crashed;
    // A refusal just after a change counts apart, since it may rest on the closed numbers and not
    // on the last answered query.
    const bool follows_a_change = move > 0 && history.moves[move - 1].change;
    // `retrieval_reused` and `revoked` are the last two refusals, and the only ones that depend on
    // the log. An answered query has no refusal, which compares below them.
    if (served.refusal >= Refusal::retrieval_reused && contains(crashed, served.server)) {
      kinds.emplace(*served.refusal, follows_a_change);
    }
  }
  return kinds.size();
}

/// Actors wrap the same servers, and must do the same.
std::optional<std::string> actor_fault(const Scenario& system, const Deployment& deployment,
                                       const History& history) {
  const auto run =
      run_scenario(scenario_of(system, history), {.seed = system.seed}, deployment.database);
  if (run.steps.size() < history.moves.size()) return "the actors broke down";
  for (const auto& [move, served] : play(deployment, history).queries) {
    if (run.steps[move].servers[raw(served.server)].refusal != served.refusal) {
      return fmt::format("the actor of server {} did not do as the server does",
                         system.attributes[raw(served.server)].name);
    }
  }
  return std::nullopt;
}

SearchResult play_block(const Scenario& system, const Deployment& deployment, Seed seed,
                        std::uint64_t block, std::uint64_t count) {
  Random random(seeded_key(seed, "histories", block));
  SearchResult result;
  // At most one history of a block also goes through the actors: the one that best tests whether
  // they keep a server's log through a crash.
  std::optional<History> for_actors;
  std::size_t most_remembered = 0;
  while (result.histories < count && !result.leaking) {
    auto history = random_history(system.scheme, random);
    auto played = play(deployment, history);
    ++result.histories;
    for (const auto& [move, served] : played.queries) {
      if (served.refusal) {
        ++result.refusals[*served.refusal];
      } else {
        result.answered_rows += served.query->rows.size();
      }
    }
    if (!result.fault) result.fault = std::move(played.fault);
    if (played.leak) {
      result.leaking = std::move(history);
    } else if (const auto remembered = remembered_refusals(history, played);
               remembered > most_remembered) {
      most_remembered = remembered;
      for_actors = std::move(history);
    }
  }
  if (for_actors && !result.fault) result.fault = actor_fault(system, deployment, *for_actors);
  return result;
}

void add_block(SearchResult& all, SearchResult block) {
  all.histories += block.histories;
  all.answered_rows += block.answered_rows;
  for (const auto& [refusal, count] : block.refusals) all.refusals[refusal] += count;
  all.leaking = std::move(block.leaking);
  if (!all.fault) all.fault = std::move(block.fault);
}

Scenario with_at_most(std::size_t values, Scenario system) {
  for (auto& attribute : system.attributes) {
    attribute.values.resize(std::min(attribute.values.size(), values));
  }
  const auto shape = shape_of(system.attributes);
  if (shape.sizes() == system.scheme.shape().sizes()) return system;
  // A built-in scheme might choose other groups for these sizes.
  auto description = system.scheme.description();
  description.kind.reset();
  system.scheme = {description, shape};
  return system;
}

}  // namespace

std::uint64_t affordable_histories(const Scheme& scheme) {
  const auto load = scheme.total_load();
  // A lock takes an HMAC for each message, and a witness a stamp and some gates.
  const std::uint64_t per_coefficient = scheme.has_locks() ? 8 : scheme.witnessed() ? 3 : 1;
  const auto count = usual_work / (per_coefficient * load.coefficients + work_per_row * load.rows);
  return count < fewest_histories ? 0 : std::min(count, usual_histories);
}

Scenario searchable_instance(const Scenario& system) {
  const auto three = with_at_most(3, system);
  return affordable_histories(three.scheme) >= enough_histories ? three : with_at_most(2, system);
}

SearchResult search(const Scenario& system, const Deployment& deployment, const SearchPlan& plan,
                    const ProgressHook& progress) {
  const auto total = plan.histories.value_or(affordable_histories(system.scheme));
  SearchResult all;
  while (all.histories < total && !all.leaking) {
    // Only a leak or the end of the search cuts a block short, so all blocks so far were whole. A
    // block's number, and so its histories, therefore do not depend on the size of a round.
    const auto first = all.histories / block_histories;
    const auto left = total - all.histories;
    std::vector<SearchResult> blocks(
        std::min(plan.jobs * blocks_per_job, (left - 1) / block_histories + 1));
    // This only saves work. Threads may overwrite it with a later block that leaks, but no block up
    // to the earliest leak is ever skipped.
    std::atomic<std::size_t> first_leak = blocks.size();
    parallel_for(
        blocks.size(), plan.jobs,
        [&](std::size_t at) {
          if (at > first_leak) return;
          blocks[at] = play_block(system, deployment, plan.seed, first + at,
                                  std::min(block_histories, left - at * block_histories));
          if (blocks[at].leaking) first_leak = at;
        },
        [&](std::size_t at) {
          if (progress) {
            progress("playing random histories", all.histories + at * block_histories, total);
          }
        });
    // Blocks after the earliest leak are dropped, since timing decides which of them were played.
    for (auto& block : blocks) {
      if (!all.leaking) add_block(all, std::move(block));
    }
  }
  return all;
}

}  // namespace dapac
