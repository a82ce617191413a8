#include "simulator/checkers/theft_check.hpp"

#include <algorithm>

#include "base/xor_fold.hpp"

namespace dapac {
namespace {

constexpr std::size_t shown_bytes = 8;
constexpr std::size_t most_leaked_sums = 64;

}  // namespace

Bytes stored_sum(const Database& database, const ChunkSum& chunks) {
  Bytes sum(database.chunk_bytes(), 0);
  for (const auto [message, index] : chunks) xor_onto(sum, database.chunk(message, index));
  return sum;
}

std::string first_bytes_of(ByteView bytes) {
  return hex(bytes.first(std::min(shown_bytes, bytes.size())));
}

namespace {

/// Tells what a user may know from what it stole.
class RightfulSpace {
 public:
  RightfulSpace(const Scheme& scheme, const Entitlement& owned) : scheme_(scheme), owned_(owned) {
    for (const auto& sum : owned.sums) span_.add(foreign_part(sum));
  }

  [[nodiscard]] bool owns(const ChunkSum& sum) const { return foreign_part(sum).empty(); }

  /// With a rightful XOR of two chunks, one stolen chunk gives both. Only the first then counts.
  bool is_new_theft(const ChunkSum& sum) {
    if (owned_.sums.empty()) return true;
    const auto foreign = foreign_part(sum);
    return sum.size() == 1 ? span_.add(foreign).has_value() : !span_.remainder(foreign).empty();
  }

 private:
  [[nodiscard]] Sum foreign_part(const ChunkSum& chunks) const {
    Sum sum;
    for (const auto chunk : chunks) {
      if (std::ranges::count(owned_.messages, chunk.message) == 0) {
        sum.push_back(symbol_of(scheme_, chunk));
      }
    }
    return sum;
  }

  const Scheme& scheme_;
  const Entitlement& owned_;
  Eliminator span_;
};

}  // namespace

void verify_thefts(const AnswerSolver& solver, const Entitlement& owned,
                   std::optional<Policy> target, const Database& database, std::size_t chunk_bytes,
                   StepResult& result, const ProgressHook& progress) {
  RightfulSpace rightful(solver.scheme(), owned);
  auto& loot = result.loot;
  const auto earlier_loot = loot.size();
  std::size_t most_chunks = 0;
  const auto likely = solver.likely_solved();
  const auto candidates = solver.candidates();
  for (std::size_t done = 0; done < candidates.size(); ++done) {
    if (progress) progress("checking what was stolen", done, candidates.size());
    const auto chunk = candidates[done];
    ChunkSum sum{chunk};
    auto solved = std::ranges::binary_search(likely, chunk) ? solver.solve(sum) : std::nullopt;
    if (!solved && result.leaked_sums.size() == most_leaked_sums) continue;
    if (!solved) solved = solver.solve(sum = solver.sum_led_by(chunk));
    if (solved != stored_sum(database, sum)) {
      ++result.wrong_decodings;
    } else if (rightful.owns(sum) || !rightful.is_new_theft(sum)) {
      continue;
    } else if (sum.size() > 1) {
      result.leaked_sums.push_back({std::move(sum), first_bytes_of(*solved)});
    } else {
      if (loot.size() == earlier_loot || loot.back().message != chunk.message) {
        loot.push_back({chunk.message, {}, first_bytes_of(*solved)});
      }
      loot.back().chunks.push_back(chunk.index);
      result.stolen_bytes += chunk_bytes;
      if (!target || target == chunk.message) {
        most_chunks = std::max(most_chunks, loot.back().chunks.size());
      }
    }
  }
  result.stolen = std::max(
      result.stolen, Fraction(most_chunks * database.chunk_bytes(), database.message_bytes()));
}

}  // namespace dapac
