#pragma once

#include "protocol/server_log.hpp"

namespace dapac {

/// A change of attributes, or a revocation.
struct CredentialChange {
  Policy to{};
  /// The attributes that get a new credential, and those that lose theirs.
  ServerSet reissued{};
  ServerSet withdrawn{};

  /// What it takes to give `values` to a holder of `policy` who has lost the `revoked` credentials.
  static CredentialChange giving(const Shape& shape, Type values, Policy policy, ServerSet revoked);

  /// Changes the wallet, and returns what servers must be told.
  ChangeNotice apply(const Shape& shape, std::span<const Issuer> issuers, Wallet& wallet,
                     std::optional<Sequence> highest_answered) const;
};

}  // namespace dapac
