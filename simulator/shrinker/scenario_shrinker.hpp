#pragma once

#include "base/json.hpp"
#include "simulator/runner/run.hpp"

namespace dapac {

/// A scenario as a tree, with the seed at which it fails.
struct FailingScenario {
  Json tree;
  Seed seed{};
  RunResult run;
};

/// Throws `InputError` for a tree that is no scenario.
using TreeReader = std::function<Scenario(const Json&)>;

/// Cuts the scenario until no single cut keeps its worst failure. If `options.stop` is set, it
/// throws `Interrupted` and leaves the smallest so far in place.
void shrink(FailingScenario& failing, const TreeReader& read, const RunOptions& options);

}  // namespace dapac
