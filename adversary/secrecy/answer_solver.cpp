#include "adversary/secrecy/answer_solver.hpp"

namespace dapac {
namespace {

/// Which answers share their randomness, as a user can tell from the servers' code without a key.
Series public_series(Naming naming, RetrievalId retrieval) {
  const auto name = naming(retrieval);
  if (!name) return Series::none;
  return series_of(derive(Key{}, "series", {raw(name->holder), raw(name->sequence)}));
}

}  // namespace

void AnswerSolver::note(std::span<const Exchange> exchanges) {
  for (const auto& exchange : exchanges) {
    if (exchange.answer() == nullptr) continue;
    const auto retrieval = exchange.query->retrieval;
    knowledge_.learn({exchange.server, exchange.query,
                      public_series(public_code_.name_pads, retrieval),
                      public_series(public_code_.name_masks, retrieval), *exchange.answer()});
    std::size_t zeros = 0;
    for (const auto& row : exchange.query->rows) {
      zeros += row.coefficients.none() ? row.coefficients.size() : 0;
    }
    // A full query in which no row picks a message is answered with all of that server's pads.
    if (zeros > 0 && zeros == scheme_.load(exchange.server).coefficients) {
      pads_seen_.insert(
          view_of(exchange.server, scheme_.shape().with(exchange.query->rows[0].type.member,
                                                        exchange.server, exchange.query->value)));
    }
  }
}

std::vector<ChunkIndex> AnswerSolver::lacking(Policy message) const {
  std::vector<ChunkIndex> chunks;
  for (const auto index : each<ChunkIndex>(scheme_.chunk_count())) {
    if (!knowledge_.solve({{message, index}})) chunks.push_back(index);
  }
  return chunks;
}

std::optional<Bytes> AnswerSolver::solve_from(std::span<const Exchange> exchanges,
                                              Policy message) const {
  AnswerSolver fresh(scheme_, public_code_);
  fresh.note(exchanges);
  Bytes bytes;
  for (const auto index : each<ChunkIndex>(scheme_.chunk_count())) {
    const auto chunk = fresh.knowledge_.solve({{message, index}});
    if (!chunk) return std::nullopt;
    bytes.insert(bytes.end(), chunk->begin(), chunk->end());
  }
  return bytes;
}

}  // namespace dapac
