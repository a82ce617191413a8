#pragma once

#include "base/random.hpp"
#include "protocol/database.hpp"
#include "protocol/replicas.hpp"
#include "protocol/safeguards.hpp"

namespace dapac {

/// What all servers have in common.
struct Deployment {
  const Scheme& scheme;
  const Database& database;
  Safeguards safeguards;
  Key common_key;
  std::vector<Issuer> issuers;
  Replicas replicas;
  /// How many threads may work on one large message.
  std::size_t threads = 1;

  /// Draws the keys from `seed`. Each server has one replica, unless `copies` says otherwise.
  Deployment(const Scheme& scheme_in_use, const Database& messages, Safeguards parts, Seed seed,
             const std::optional<Replicas>& copies = {});
};

}  // namespace dapac
