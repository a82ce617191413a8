#pragma once

#include "simulator/runner/results.hpp"

// A theft in terms of files.
namespace dapac {

struct FileExposure {
  const Scenario& scenario;

  const AnswerSolver& solver;
  /// The files that these messages hold are the user's own.
  std::span<const Policy> owned;

  /// Puts each loot's content in words, and returns how many bytes of foreign files they hold.
  /// A byte that comes from several messages counts once.
  [[nodiscard]] std::uint64_t describe(std::span<StolenChunks> loot) const;
  [[nodiscard]] StolenFiles gather(std::span<const StolenChunks> loot) const;
};

}  // namespace dapac
