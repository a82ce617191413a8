#pragma once

#include <set>

#include "adversary/secrecy/measures/knowledge.hpp"
#include "protocol/exchange.hpp"

namespace dapac {

/// What a nosy user keeps and works out, from its own answers and the servers' public code.
class AnswerSolver {
 public:
  AnswerSolver(const Scheme& scheme, const Safeguards& public_code)
      : scheme_(scheme), public_code_(public_code), knowledge_(scheme, {}) {}

  void note(std::span<const Exchange> exchanges);
  void note_message(Policy message, ByteView bytes) { knowledge_.learn_message(message, bytes); }
  /// The accomplice's solver is of no use afterwards.
  void take_from(AnswerSolver& accomplice) {
    knowledge_.absorb(std::move(accomplice.knowledge_));
    pads_seen_.merge(accomplice.pads_seen_);
  }
  /// For two solvers of one run.
  void trade_places(AnswerSolver& other) {
    std::swap(knowledge_, other.knowledge_);
    std::swap(pads_seen_, other.pads_seen_);
  }

  [[nodiscard]] const Scheme& scheme() const { return scheme_; }
  [[nodiscard]] const Knowledge& knowledge() const { return knowledge_; }
  /// The chunks of `message` that are not solved yet.
  [[nodiscard]] std::vector<ChunkIndex> lacking(Policy message) const;
  /// The message, if these answers alone decide it.
  [[nodiscard]] std::optional<Bytes> solve_from(std::span<const Exchange> exchanges,
                                                Policy message) const;

  /// Whether the server has answered each type for these values with no message picked.
  [[nodiscard]] bool has_seen_pads(ServerId server, Policy claimed) const {
    return pads_seen_.contains(view_of(server, claimed));
  }

 private:
  [[nodiscard]] std::pair<ServerId, Policy> view_of(ServerId server, Policy claimed) const {
    return {server, scheme_.shape().first_like(claimed, scheme_.known_to(only(server)))};
  }

  const Scheme& scheme_;
  Safeguards public_code_;
  Knowledge knowledge_;
  std::set<std::pair<ServerId, Policy>> pads_seen_;
};

}  // namespace dapac
