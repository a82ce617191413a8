#pragma once

#include "protocol/deployment.hpp"
#include "simulator/search/history.hpp"

namespace dapac {

/// A short history of one user, which tests one rule.
struct ConformanceCase {
  std::string name;
  History history;
};

/// The wallet that a run with this seed gives the user of every case.
Wallet wallet_of_cases(const Deployment& deployment, Seed seed);

/// One whole retrieval.
ConformanceCase honest_case(const System& system, Seed seed);

/// For each server: every refusal, every way to spell a query, and every entry of the record both
/// before and after a crash. Their bytes are released, as test vectors.
std::vector<ConformanceCase> rule_cases(const System& system, const Deployment& deployment,
                                        Seed seed);

}  // namespace dapac
