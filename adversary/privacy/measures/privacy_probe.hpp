#pragma once

#include "adversary/privacy/measures/enumeration.hpp"
#include "adversary/privacy/measures/privacy.hpp"

namespace dapac {

/// Computes, without sampling, what servers learn from a running client. All throw `OutOfReach`.
class PrivacyProbe {
 public:
  /// Probes the client for every policy.
  PrivacyProbe(const Scheme& scheme, Client client, ProgressHook progress = {});

  std::vector<Privacy> measure(std::span<const Coalition> coalitions);
  /// Every set that learns anything, and of which no part does.
  std::vector<ServerSet> leaking_sets();

 private:
  /// Users who agree on all that a coalition knows, and whom only their coefficients could tell
  /// apart.
  struct Alike {
    std::vector<Policy> users;
    std::vector<WatchedLaw> laws;
    std::size_t view_bits = 0;
    /// For each user, a number that is equal just where their coefficients have one distribution.
    std::vector<std::size_t> kinds{};
    /// Whether no view is possible for two kinds.
    bool kinds_are_disjoint = false;
  };

  Privacy measure(const Coalition& coalition, double most_terms);
  [[nodiscard]] std::vector<std::vector<Policy>> classes_of(ServerSet servers) const;
  std::vector<Alike> sort_by_view(const std::vector<Policy>& users, ServerSet servers);
  void find_kinds(Alike& alike);
  /// Turns a limit into `TooLarge`, unless it may hide a fault of the client's.
  template <class Work>
  auto within_limits(Work work) const;

  const Scheme& scheme_;
  Client client_;
  ProgressHook progress_;
  std::vector<QueryLaw> laws_;
};

}  // namespace dapac
