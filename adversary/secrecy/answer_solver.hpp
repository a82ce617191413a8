#pragma once

#include <set>

#include "adversary/secrecy/measures/pad_eliminator.hpp"
#include "protocol/exchange.hpp"

namespace dapac {

/// What a nosy user keeps and works out, from its own answers and the servers' public code.
class AnswerSolver {
 public:
  AnswerSolver(const Scheme& scheme, const Safeguards& public_code)
      : scheme_(&scheme), public_code_(public_code), pads_(scheme), keys_(scheme) {}

  void note(std::span<const Exchange> exchanges);
  /// Gives it a message without any answer. `absorb` does not pass that on.
  void note_message(Policy message, ByteView bytes);
  /// Notes all the answers that an accomplice has.
  void absorb(AnswerSolver accomplice);

  [[nodiscard]] const Scheme& scheme() const { return *scheme_; }
  /// How many independent sums of chunks its answers gave.
  [[nodiscard]] std::size_t learned_chunks() const { return learned_chunks_; }
  [[nodiscard]] std::optional<Bytes> solve(const ChunkSum& chunks) const {
    return equations_.solve(symbols_of(*scheme_, chunks));
  }
  /// Whether the sum is known, or would be to one who had the message `given`.
  [[nodiscard]] bool knows(const ChunkSum& chunks, std::optional<Policy> given) const;
  /// The chunks of `message` that are not solved yet.
  [[nodiscard]] std::vector<ChunkIndex> lacking(Policy message) const;
  /// The chunks that might be solved, in order.
  [[nodiscard]] std::vector<ChunkId> candidates() const {
    return chunks_of(*scheme_, equations_.chunk_pivots());
  }
  /// The candidates that are solved, and very few others, in order.
  [[nodiscard]] std::vector<ChunkId> likely_solved() const {
    return chunks_of(*scheme_, equations_.likely_solved());
  }
  /// A known sum that a candidate leads: itself alone, or with chunks that are no candidates.
  [[nodiscard]] ChunkSum sum_led_by(ChunkId candidate) const;
  /// Whether the server has answered each type for these values with no message picked.
  [[nodiscard]] bool has_seen_pads(ServerId server, Policy claimed) const {
    return pads_seen_.contains(view_of(server, claimed));
  }

 private:
  void learn(AnsweredQuery answered, Answer answer);
  void add_equation(const Sum& terms, Bytes value);
  [[nodiscard]] std::pair<ServerId, Policy> view_of(ServerId server, Policy claimed) const {
    return {server, scheme_->shape().first_like(claimed, scheme_->known_to(only(server)))};
  }

  const Scheme* scheme_;
  Safeguards public_code_;
  PadEliminator pads_;
  /// One for each query of `pads_`.
  std::vector<Answer> answers_;
  HeldKeys keys_;
  Eliminator equations_;
  /// The length of every equation's value, once there is one.
  std::size_t row_bytes_ = 0;
  std::size_t learned_chunks_ = 0;
  std::set<std::pair<ServerId, Policy>> pads_seen_;
};

/// The message, if these answers alone decide it.
std::optional<Bytes> solve_message(const Scheme& scheme, const Safeguards& public_code,
                                   std::span<const Exchange> exchanges, Policy message);

}  // namespace dapac
