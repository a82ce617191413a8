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
  void copy_from(const Notebook& accomplice) {
    knowledge_ = knowledge_.joined(accomplice.knowledge_);
  }

  [[nodiscard]] const Knowledge& knowledge() const { return knowledge_; }
  /// The chunks of `message` that are not solved yet.
  [[nodiscard]] std::vector<ChunkIndex> lacking(Policy message) const;

 private:
  const Scheme& scheme_;
  Safeguards public_code_;
  Knowledge knowledge_;
};

}  // namespace dapac
