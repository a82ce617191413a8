#include "runner/loot.hpp"

#include <algorithm>

namespace dapac {

void inspect_loot(const Notebook& notebook, std::span<const Policy> owned,
                  std::optional<Policy> target, const Database& database, StepResult& result) {
  constexpr std::size_t shown_bytes = 8;
  auto& loot = result.loot;
  std::size_t most_chunks = 0;
  for (const auto chunk : notebook.knowledge().candidates()) {
    if (std::ranges::count(owned, chunk.message) > 0) continue;
    const auto solved = notebook.knowledge().solve(chunk);
    if (!solved) continue;
    if (text_of(*solved) != text_of(database.chunk(chunk.message, chunk.index))) {
      ++result.wrong_decodings;
      continue;
    }
    if (loot.empty() || loot.back().message != chunk.message) {
      loot.push_back(
          {chunk.message, {}, hex(ByteView(*solved).first(std::min(shown_bytes, solved->size())))});
    }
    loot.back().chunks.push_back(chunk.index);
    result.stolen_bytes += solved->size();
    if (!target || target == chunk.message) {
      most_chunks = std::max(most_chunks, loot.back().chunks.size());
    }
  }
  result.stolen = {most_chunks * database.chunk_bytes(), database.message_bytes()};
}

}  // namespace dapac
