#include "simulator/search/search.hpp"

#include <fmt/format.h>

#include "base/machine/cores.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/search/choices.hpp"
#include "simulator/search/history.hpp"
#include "simulator/search/player.hpp"
#include "simulator/search/scripted_histories.hpp"

namespace dapac {
namespace {

/// Each block of histories has its own random stream, so that any thread can play it.
/// Large histories are few and slow, so their blocks are short.
constexpr std::uint64_t histories_in_a_block(Scale scale) {
  return scale == Scale::small ? 250 : 5;
}
/// Blocks are played in rounds of this many for each thread, and added up after each round.
constexpr std::size_t blocks_per_job = 8;
/// Work is counted in coefficients, with a row worth many. This much takes about a second.
constexpr std::uint64_t usual_work = 12'000'000;
constexpr std::uint64_t work_per_row = 24;
constexpr std::uint64_t fewest_histories = 10;
/// With fewer than this on three values, two values find more.
constexpr std::uint64_t enough_histories = 2'000;
/// A fault settles the verdict. A few more histories may still turn it into an attack.
constexpr std::uint64_t large_histories_after_a_fault = 500;
/// Up to this many policies, no number in a query needs over four bits.
constexpr std::size_t most_small_policies = 16;

/// How many kinds of refusal needed a server's log to outlast a crash.
std::size_t remembered_refusals(const History& history, const Playthrough& played) {
  std::set<std::pair<Refusal, bool>> kinds;
  ServerSet crashed{};
  for (const auto& [move, served] : played.queries) {
    crashed = crashed | history.moves[move].crashed;
    // A refusal just after a change counts apart, since it may rest on the closed numbers and not
    // on the last answered query.
    const bool follows_a_change = move > 0 && history.moves[move - 1].change;
    const bool needs_the_log =
        served.refusal == Refusal::retrieval_reused || served.refusal == Refusal::revoked;
    if (needs_the_log && contains(crashed, served.server)) {
      kinds.emplace(*served.refusal, follows_a_change);
    }
  }
  return kinds.size();
}

/// Actors wrap the same servers, and must do the same.
std::optional<std::string> actor_fault(const Scenario& base, const Deployment& deployment,
                                       const History& history) {
  const auto run =
      run_scenario(scenario_of(base, history), {.seed = base.seed}, deployment.database);
  if (run.steps.size() < history.moves.size()) return "the actors broke down";
  for (const auto& [move, served] : play(deployment, history).queries) {
    if (run.steps[move].servers[raw(served.server)].refusal != served.refusal) {
      return fmt::format("the actor of server {} did not do as the server does",
                         base.attributes[raw(served.server)].name);
    }
  }
  return std::nullopt;
}

SearchResult play_block(const Scenario& base, const Deployment& deployment, Scale scale, Seed seed,
                        std::uint64_t block, std::uint64_t count) {
  Random random(seeded_key(seed, scale == Scale::small ? "histories" : "large histories", block));
  SearchResult result;
  // At most one history of a block also goes through the actors: the one that best tests whether
  // they keep a server's log through a crash.
  std::optional<History> for_actors;
  std::size_t most_remembered = 0;
  while (result.histories < count && !result.leaking) {
    auto history = random_history(base.scheme, base.replicas, random, scale);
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
  if (for_actors && !result.fault && scale == Scale::small) {
    result.fault = actor_fault(base, deployment, *for_actors);
  }
  return result;
}

Scenario with_at_most(std::size_t values, Scenario base) {
  for (auto& attribute : base.attributes) {
    attribute.values.resize(std::min(attribute.values.size(), values));
  }
  const auto shape = shape_of(base.attributes);
  if (shape.sizes() == base.scheme.shape().sizes()) return base;
  // A built-in scheme might choose other groups for these sizes.
  auto description = base.scheme.description();
  description.kind.reset();
  base.scheme = {description, shape};
  return base;
}

std::uint64_t affordable_histories(const Scheme& scheme) {
  const auto load = scheme.total_load();
  // A lock takes an HMAC for each message, and a witness a stamp and some gates.
  const std::uint64_t per_coefficient = scheme.has_locks() ? 8 : scheme.witnessed() ? 3 : 1;
  const auto count = usual_work / (per_coefficient * load.coefficients + work_per_row * load.rows);
  return count < fewest_histories ? 0 : std::min(count, usual_histories);
}

/// A large history asks for one type of each group, and at times for many more. Its coefficients
/// are nearly all 0, and so cost little unless each has a chunk's number beside it.
std::uint64_t affordable_large_histories(const Scheme& scheme) {
  std::uint64_t rows = 0;
  std::uint64_t coefficients = 0;
  for (const auto& group : scheme.groups()) {
    rows += group.asks.size();
    coefficients += group.asks.size() * group.coefficient_count;
  }
  for (const auto server : scheme.shape().servers()) {
    const auto load = scheme.load(server);
    rows += std::min(load.rows, LargeChoices::most_added_rows) / 4;
    coefficients += std::min(load.coefficients, LargeChoices::most_added_coefficients) / 4;
  }
  const auto work = 2 * work_per_row * rows + coefficients / (scheme.users_pick_chunks() ? 4 : 24);
  return std::min(3 * usual_work / work, usual_histories / 4);
}

}  // namespace

void SearchResult::add(SearchResult later) {
  histories += later.histories;
  answered_rows += later.answered_rows;
  for (const auto& [refusal, count] : later.refusals) refusals[refusal] += count;
  leaking = std::move(later.leaking);
  if (!fault) fault = std::move(later.fault);
}

HistoryCounts count_histories(const Scheme& small, const Scheme& audited,
                              std::optional<std::uint64_t> wanted) {
  const auto& shape = audited.shape();
  const bool is_small =
      shape.policy_count() <= most_small_policies && shape.sizes() == small.shape().sizes();
  const auto large = is_small ? 0 : affordable_large_histories(audited);
  if (!wanted) return {std::min(affordable_histories(small), usual_histories - large), large};
  // A quarter of them, or as many as keep the time in proportion.
  const auto part =
      std::min(*wanted / 4, large * std::max<std::uint64_t>(*wanted / usual_histories, 1));
  return {*wanted - part, part};
}

SearchResult play_scripts(const Deployment& deployment, Seed seed) {
  Random random(seeded_key(seed, "scripted histories"));
  SearchResult result;
  for_each_scripted_history(deployment.scheme, random, [&](History history) {
    auto played = play(deployment, history);
    ++result.histories;
    result.fault = std::move(played.fault);
    if (played.leak) result.leaking = std::move(history);
    return !result.fault && !result.leaking;
  });
  return result;
}

Scenario searchable_instance(const Scenario& base) {
  const auto three = with_at_most(3, base);
  return affordable_histories(three.scheme) >= enough_histories ? three : with_at_most(2, base);
}

SearchResult search(const Scenario& base, const Deployment& deployment, Scale scale,
                    std::uint64_t count, const SearchPlan& plan, const ProgressHook& progress) {
  const auto block_histories = histories_in_a_block(scale);
  const auto* phase =
      scale == Scale::small ? "playing random histories" : "playing histories at full size";
  SearchResult all;
  while (all.histories < count && !all.leaking) {
    // Only a leak or the end of the search cuts a block short, so all blocks so far were whole. A
    // block's number, and so its histories, therefore do not depend on the size of a round.
    const auto first = all.histories / block_histories;
    const auto left = count - all.histories;
    std::vector<SearchResult> blocks(
        std::min(plan.jobs * blocks_per_job, (left - 1) / block_histories + 1));
    // This only saves work. Threads may overwrite it with a later block that leaks, but no block up
    // to the earliest leak is ever skipped.
    std::atomic<std::size_t> first_leak = blocks.size();
    parallel_for(
        blocks.size(), plan.jobs,
        [&](std::size_t at) {
          if (at > first_leak) return;
          blocks[at] = play_block(base, deployment, scale, plan.seed, first + at,
                                  std::min(block_histories, left - at * block_histories));
          if (blocks[at].leaking) first_leak = at;
        },
        [&](std::size_t at) {
          if (progress) {
            progress(phase, all.histories + at * block_histories, count);
          }
        });
    // Blocks after the earliest leak are dropped, since timing decides which of them were played.
    for (auto& block : blocks) {
      if (all.leaking || all.histories >= count) break;
      all.add(std::move(block));
      if (all.fault && scale == Scale::large) {
        count = std::min(count, all.histories + large_histories_after_a_fault);
      }
    }
  }
  return all;
}

}  // namespace dapac
