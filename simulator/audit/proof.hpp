#pragma once

#include "adversary/secrecy/measures/leak_space.hpp"

namespace dapac {

/// Every case of up to so many attributes is listed.
constexpr std::size_t most_certified_attributes = 10;

/// One case of the proof: why nothing leaks of messages that differ in just these attributes.
struct ProofCase {
  struct Line {
    std::size_t group = 0;
    /// Its place among the group's shares.
    std::size_t number = 0;
    /// Without the masks that cancel.
    Share share;
  };

  ServerSet differs_in{};
  LeakSpace::Case::Reason reason{};
  std::vector<Line> remaining;
  /// The groups that only a lock or a witness crosses out.
  std::vector<std::pair<std::size_t, Obstacle>> guarded;
};

struct Proof {
  /// Small sets come first.
  std::vector<ProofCase> cases;
  /// All were decided, but only so many are listed.
  std::uint64_t case_count = 0;

  [[nodiscard]] bool is_cut() const { return cases.size() < case_count; }
};

/// The cases by which `space` has found that nothing leaks.
Proof list_proof(const Scheme& scheme, const LeakSpace& space);

}  // namespace dapac
