#include "simulator/audit/proven_attack.hpp"

#include "base/json.hpp"
#include "base/xor_fold.hpp"
#include "simulator/checkers/theft_check.hpp"
#include "simulator/runner/run.hpp"
#include "simulator/trace/reader.hpp"

namespace dapac {
namespace {

History history_of(const Scheme& scheme, const PlannedAttack& plan) {
  History history{{plan.user}, {}};
  const auto add_retrieval = [&](const std::vector<RowRequest>& requests) {
    for (const auto& by_server : queries_for(scheme, requests, plan.loophole)) {
      auto& queries = history.moves.emplace_back().queries;
      queries.by_server.insert(by_server.begin(), by_server.end());
      if (plan.loophole == Loophole::repeated_queries) queries.sequence = Sequence{1};
    }
  };
  // A first retrieval picks nothing, and so learns the pads that will hide the second.
  if (plan.loophole == Loophole::reused_pads) {
    std::vector<RowRequest> for_pads;
    for (const auto& request : plan.leaking.requests) {
      if (request.asks == RowRequest::Asks::row && !scheme.group_of(request.type).is_lone()) {
        for_pads.push_back(
            {.server = request.server, .type = request.type, .picked = {}, .part = request.part});
      }
    }
    add_retrieval(for_pads);
  }
  add_retrieval(plan.leaking.requests);
  return history;
}

struct AnsweredRow {
  const PlayedQuery* query;
  const Row* row;
  ByteView bytes;
};

std::vector<AnsweredRow> answered_rows(const Playthrough& played) {
  std::vector<AnsweredRow> rows;
  for (const auto& query : played.queries) {
    if (query.served.refusal) continue;
    const auto answer = query.served.answer();
    for (std::size_t at = 0; at < answer.row_count; ++at) {
      rows.push_back({&query, &query.served.query->rows.at(at), answer.row(at)});
    }
  }
  return rows;
}

HeldKeys keys_in(const Scheme& scheme, const Playthrough& played) {
  HeldKeys keys(scheme);
  for (const auto& [move, served] : played.queries) {
    if (!served.refusal) {
      keys.add(served.masks, served.server, served.query->value, served.answer().key);
    }
  }
  return keys;
}

/// The shortest sum of chunks that the leak's users had no right to, and the rows that give it.
std::pair<ChunkSum, Bits> find_gain(const Scheme& scheme, const History& history,
                                    const Playthrough& played) {
  const auto& [users, rightful] = played.leak.value();
  const auto rows = answered_rows(played);
  const auto keys = keys_in(scheme, played);
  // The value of each equation marks its row, so solving for a sum names the rows in it.
  Eliminator equations;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    if (std::ranges::count(users, history.moves[rows[at].query->move].user) == 0) continue;
    Bytes mark(rows.size(), 0);
    mark[at] = 1;
    auto terms = equation_of(scheme, rows[at].query->served, *rows[at].row);
    std::erase_if(terms, [&](Symbol term) { return keys.opens(term); });
    equations.add(terms, std::move(mark));
  }
  const Leakage granted(scheme, rightful);
  ChunkSum gain;
  Bits summed;
  for (const auto pivot : equations.chunk_pivots()) {
    // A chunk and its remainder always add up to a known sum, and that sum holds no other pivot.
    auto sum = equations.remainder({pivot});
    sum.insert(std::ranges::upper_bound(sum, pivot), pivot);
    auto chunks = chunks_of(scheme, sum);
    if (granted.knows(chunks) || (!gain.empty() && gain.size() <= chunks.size())) continue;
    gain = std::move(chunks);
    summed.clear();
    const auto marks = equations.solve(sum).value();
    for (const auto mark : marks) summed.push_back(mark != 0);
  }
  return {gain, summed};
}

std::optional<ProvenAttack> prove(const Scenario& base, const Database& database,
                                  const History& history, Playthrough played, const ChunkSum& gain,
                                  const Bits& summed) {
  const auto rows = answered_rows(played);
  Bytes gained(database.chunk_bytes(), 0);
  Sum locks;
  const auto keys = keys_in(base.scheme, played);
  for_each_one(summed, [&](std::size_t at) {
    xor_onto(gained, rows.at(at).bytes);
    std::ranges::copy_if(equation_of(base.scheme, rows[at].query->served, *rows[at].row),
                         std::back_inserter(locks), [&](Symbol term) { return keys.opens(term); });
  });
  // A lock that is in an even number of the rows has cancelled. The user's keys take off the rest.
  cancel_pairs(locks);
  for (const auto lock : locks) xor_onto(gained, keys.stream_of(lock, gained.size()));
  if (gain.empty() || gained != stored_sum(database, gain)) return std::nullopt;

  auto replay = scenario_of(base, history);
  replay.name = "attack";
  std::optional<TraceSummary> summary;
  TraceReader reader("the attack's trace",
                     [&](const SavedValue& event) { add_to_summary(summary, event); });
  const TraceRequest trace{replay.scheme.shape().policy_count() <= Excerpt::most_coefficients
                               ? TraceLevel::full
                               : TraceLevel::summary,
                           [&](std::string_view line) {
                             reader.feed(line);
                             reader.feed("\n");
                           }};
  const auto run = run_scenario(replay, {.seed = replay.seed, .trace = trace}, database);
  if (run.steps.size() < replay.steps.size() || run.steps.back().leaked_bytes == 0) {
    return std::nullopt;
  }
  expect_results(replay, run);
  return ProvenAttack{
      history, std::move(replay),      std::move(played.queries), summed, !locks.empty(),
      gain,    first_bytes_of(gained), std::move(summary.value())};
}

}  // namespace

void expect_results(Scenario& replay, const RunResult& run) {
  for (std::size_t at = 0; at < run.steps.size(); ++at) {
    const auto& result = run.steps[at];
    if (result.leaked_bytes == 0) continue;
    replay.steps[at].expectations = {
        {"rejections", dump(json_of(names_of(replay.attributes), result).at("rejections"))}};
    replay.steps[at].comparisons = {
        {.key = "leaked_messages", .limit = {result.leaked_bytes, replay.message_bytes}},
        {.key = "stolen", .limit = result.stolen}};
  }
}

std::optional<ProvenAttack> prove_planned(const Scenario& base, const Deployment& deployment,
                                          const PlannedAttack& plan) {
  const auto history = history_of(base.scheme, plan);
  auto played = play(deployment, history);
  // The planner asks only for rows that go into the XOR.
  const auto all = Bits(answered_rows(played).size()).set();
  return prove(base, deployment.database, history, std::move(played), plan.leaking.gain, all);
}

std::optional<ProvenAttack> prove_found(const Scenario& base, const Deployment& deployment,
                                        const History& history) {
  auto played = play(deployment, history);
  const auto [gain, summed] = find_gain(base.scheme, history, played);
  return prove(base, deployment.database, history, std::move(played), gain, summed);
}

}  // namespace dapac
