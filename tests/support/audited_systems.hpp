#pragma once

#include "simulator/audit/trial_runs.hpp"
#include "tests/support/runs.hpp"

namespace dapac {

inline Scenario system_of(const Scheme& scheme, const std::vector<Flaw>& flaws = {}) {
  auto system =
      one_retrieval(numbered_attributes(scheme.shape().sizes()), scheme, 8 * scheme.chunk_count());
  system.flaws = flaws;
  system.code = code_with(flaws);
  return system;
}

/// What `best` has leaked after each retrieval, in chunks, until it has nothing left to steal.
inline std::vector<std::size_t> progress_of_best(Scenario system, std::size_t retrievals) {
  std::get<Retrieve>(system.steps[0].action).conduct = RunsAttack{Attack::best};
  system.steps.resize(retrievals, Step(system.steps[0]));
  std::vector<std::size_t> leaked;
  for (const auto& step : run_of(system).steps) {
    if (step.wrong_decodings + step.wrong_rows > 0) throw std::runtime_error("wrong bytes");
    leaked.push_back(step.leaked_bytes / system.chunk_bytes());
  }
  return leaked;
}

}  // namespace dapac
