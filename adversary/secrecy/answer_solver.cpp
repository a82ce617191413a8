#include "adversary/secrecy/answer_solver.hpp"

#include "base/xor_fold.hpp"

namespace dapac {
namespace {

/// Which answers share their randomness, as a user can tell from the servers' code without a key.
Series public_series(Naming naming, RetrievalId retrieval) {
  const auto name = naming(retrieval);
  if (!name) return Series::none;
  return series_of(
      derive(route_key(Key{}, name->route), "series", {raw(name->holder), raw(name->sequence)}));
}

}  // namespace

void AnswerSolver::note(std::span<const Exchange> exchanges) {
  for (const auto& exchange : exchanges) {
    if (exchange.answer() == nullptr) continue;
    const auto retrieval = exchange.query->retrieval;
    learn({exchange.server, exchange.query, public_series(public_code_.name_pads, retrieval),
           public_series(public_code_.name_masks, retrieval)},
          *exchange.answer());
  }
}

void AnswerSolver::learn(AnsweredQuery answered, Answer answer) {
  const auto [server, query, pads, masks] = answered;
  keys_.add(masks, server, query->value, answer.key);
  answers_.push_back(std::move(answer));
  pads_.add(std::move(answered), [&](const Sum& terms, const RowRefs& rows) {
    row_bytes_ = answers_[rows.front().query].row(0).size();
    Bytes value(row_bytes_, 0);
    for (const auto ref : rows) xor_onto(value, answers_[ref.query].row(ref.row));
    add_equation(terms, std::move(value));
  });
  for (const auto lock : pads_.take_opened_locks(masks, keys_)) {
    add_equation({lock}, keys_.stream_of(lock, row_bytes_));
  }
  std::size_t zeros = 0;
  for (const auto& row : query->rows) {
    zeros += row.coefficients.none() ? row.coefficients.size() : 0;
  }
  // A full query in which no row picks a message is answered with all of that server's pads.
  if (zeros > 0 && zeros == scheme_->load(server).coefficients) {
    pads_seen_.insert(
        view_of(server, scheme_->shape().with(query->rows[0].type.member, server, query->value)));
  }
}

void AnswerSolver::add_equation(const Sum& terms, Bytes value) {
  const auto pivot = equations_.add(terms, std::move(value));
  if (pivot && pivot->series == Series::none) ++learned_chunks_;
}

void AnswerSolver::note_message(Policy message, ByteView bytes) {
  const auto chunk_bytes = bytes.size() / scheme_->chunk_count();
  for (const auto chunk : chunk_symbols(*scheme_, message)) {
    equations_.add({chunk},
                   {bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(chunk_bytes)});
    bytes = bytes.subspan(chunk_bytes);
  }
}

void AnswerSolver::absorb(AnswerSolver accomplice) {
  if (pads_.is_much_shorter_than(accomplice.pads_)) std::swap(*this, accomplice);
  for (std::size_t at = 0; at < accomplice.answers_.size(); ++at) {
    learn(accomplice.pads_.queries()[at], std::move(accomplice.answers_[at]));
  }
}

bool AnswerSolver::knows(const ChunkSum& chunks, std::optional<Policy> given) const {
  const auto rest = equations_.remainder(symbols_of(*scheme_, chunks));
  if (rest.empty() || !given) return rest.empty();
  // Remainders are linear, so the message decides the sum exactly if its chunks' remainders span
  // the sum's.
  Eliminator from_given;
  for (const auto chunk : chunk_symbols(*scheme_, *given)) {
    from_given.add(equations_.remainder({chunk}));
  }
  return from_given.remainder(rest).empty();
}

std::vector<ChunkIndex> AnswerSolver::lacking(Policy message) const {
  std::vector<ChunkIndex> chunks;
  for (const auto index : each<ChunkIndex>(scheme_->chunk_count())) {
    if (!solve({{message, index}})) chunks.push_back(index);
  }
  return chunks;
}

ChunkSum AnswerSolver::sum_led_by(ChunkId candidate) const {
  auto sum = chunks_of(*scheme_, equations_.remainder({symbol_of(*scheme_, candidate)}));
  sum.insert(std::ranges::upper_bound(sum, candidate), candidate);
  return sum;
}

std::optional<Bytes> solve_message(const Scheme& scheme, const Safeguards& public_code,
                                   std::span<const Exchange> exchanges, Policy message) {
  AnswerSolver solver(scheme, public_code);
  solver.note(exchanges);
  Bytes bytes;
  for (const auto index : each<ChunkIndex>(scheme.chunk_count())) {
    const auto chunk = solver.solve({{message, index}});
    if (!chunk) return std::nullopt;
    bytes.insert(bytes.end(), chunk->begin(), chunk->end());
  }
  return bytes;
}

}  // namespace dapac
