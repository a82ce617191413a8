#pragma once

#include "swarm/swarm.hpp"

// What one process hands another, as bytes. Only the same version of dapac can read them.
namespace dapac {

/// A scenario with all that it names, so that it can be read without a disk.
struct PackedScenario {
  std::string name;
  std::string text;
  std::map<std::string, std::string> files;
};

/// All that decides a swarm's results.
struct Job {
  std::vector<PackedScenario> scenarios;
  std::vector<std::string> overrides;
  std::optional<Bounds> seeds;
  Transport transport = Transport::sim;
  bool strict = false;
};

/// For a `Job`, a `FinishedRun`, or a vector of runs or of their numbers. Files that a run was
/// asked to keep are left out.
template <class Packable>
std::string pack(const Packable& value);
/// Throws `std::runtime_error` on bytes that end early.
template <class Packable>
Packable unpack(std::string_view bytes);

}  // namespace dapac
