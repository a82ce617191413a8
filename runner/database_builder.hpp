#pragma once

#include "runner/run.hpp"

// What the data's owner does before a run.
namespace dapac {

inline Owner owner_of(Seed seed) { return Owner(seeded_key(seed, "owner")); }

/// The scenario's files, or random messages from the seed; signed, if it asks for that.
Database build_database(const Scenario& scenario, const RunOptions& options);

}  // namespace dapac
