#pragma once

#include "adversary/secrecy/measures/row_checker.hpp"
#include "base/random.hpp"
#include "simulator/scenario/step.hpp"
#include "simulator/scenario/step_result.hpp"

namespace dapac {

/// Ties the secrecy audit to the bytes: picks answered rows, and holds them to their equations.
/// docs/audit.md says which it picks.
class ByteCheck {
 public:
  /// With `exhaustive`, it takes every byte of every row, whatever that costs.
  ByteCheck(const Deployment& deployment, Seed seed, bool exhaustive);

  void begin_step(const Step& step);
  void check(const ServedQuery& served, StepResult& result);

 private:
  /// Each server has its own, so that the order of their answers decides nothing.
  struct Sampler {
    Random random;
    /// Unset until the server's first answer in a step, of which one row is always taken.
    std::optional<std::size_t> rows_to_skip;
  };

  std::vector<ByteRange> pick_ranges(Random& random) const;

  const Scheme& scheme_;
  std::size_t row_bytes_;
  bool exhaustive_;
  RowChecker row_checker_;
  std::vector<Sampler> samplers_;
  bool whole_rows_ = true;
  /// One row in this many is taken.
  std::size_t spacing_ = 1;
};

}  // namespace dapac
