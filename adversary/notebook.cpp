#include "adversary/notebook.hpp"

#include "audit/public_series.hpp"

namespace dapac {

void Notebook::note(std::span<const Exchange> exchanges) {
  for (const auto& exchange : exchanges) {
    if (exchange.answer() == nullptr) continue;
    const auto retrieval = exchange.query->retrieval;
    knowledge_.learn({exchange.server, exchange.query,
                      public_series(public_code_.name_pads, retrieval),
                      public_series(public_code_.name_masks, retrieval), *exchange.answer()});
  }
}

std::vector<ChunkIndex> Notebook::lacking(Policy message) const {
  std::vector<ChunkIndex> chunks;
  for (const auto index : each<ChunkIndex>(scheme_.chunk_count())) {
    if (!knowledge_.solve({message, index})) chunks.push_back(index);
  }
  return chunks;
}

}  // namespace dapac
