#include "protocol/deployment.hpp"

namespace dapac {

Deployment::Deployment(const Scheme& scheme_in_use, const Database& messages, Safeguards parts,
                       Seed seed, const std::optional<Replicas>& copies)
    : scheme(scheme_in_use),
      database(messages),
      safeguards(parts),
      common_key(seeded_key(seed, "common randomness")),
      replicas(copies.value_or(Replicas(scheme.shape().attribute_count()))) {
  for (const auto server : scheme.shape().servers()) {
    issuers.push_back({server, seeded_key(seed, "issuer", raw(server))});
  }
}

}  // namespace dapac
