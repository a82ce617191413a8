#pragma once

#include "audit/knowledge.hpp"
#include "protocol/exchange.hpp"

namespace dapac {

/// What a nosy user keeps and works out, from its own answers and the servers' public code.
class Notebook {
 public:
  Notebook(const Scheme& scheme, const Safeguards& public_code)
      : scheme_(scheme), public_code_(public_code), knowledge_(scheme, {}) {}

  void note(std::span<const Exchange> exchanges);
  void note_message(Policy message, ByteView bytes) { knowledge_.learn_message(message, bytes); }
  void copy_from(const Notebook& accomplice) {
    knowledge_ = knowledge_.joined(accomplice.knowledge_);
  }

  [[nodiscard]] const Knowledge& knowledge() const { return knowledge_; }
  /// The chunks of `message` that are not solved yet.
  [[nodiscard]] std::vector<ChunkIndex> lacking(Policy message) const;
  /// The message, if these answers alone decide it.
  [[nodiscard]] std::optional<Bytes> solve_from(std::span<const Exchange> exchanges,
                                                Policy message) const;
  [[nodiscard]] const Safeguards& public_code() const { return public_code_; }
  /// The servers that have answered each of their types with no message picked.
  [[nodiscard]] ServerSet pads_seen() const { return pads_seen_; }

 private:
  const Scheme& scheme_;
  Safeguards public_code_;
  Knowledge knowledge_;
  ServerSet pads_seen_{};
};

}  // namespace dapac
