#pragma once

#include <vector>

#include "base/crypto.hpp"
#include "protocol/shape.hpp"

namespace dapac {

/// A MAC key that proves that its holder has one value of one attribute.
struct Credential {
  Key key;
};

/// A key that only the holder of both credentials has.
inline Credential both(const Credential& one, const Credential& other) {
  return {{authenticate(one.key, other.key.bytes).bytes}};
}

/// One server's power to issue credentials, and so to check them.
struct Issuer {
  ServerId attribute{};
  Key secret;

  [[nodiscard]] Credential issue(Holder holder, Value value) const {
    return {derive(secret, "credential", {raw(holder), raw(attribute), raw(value)})};
  }
};

/// What a user owns.
struct Wallet {
  Holder holder{};
  Policy policy{};
  std::vector<Credential> credentials;
  Sequence last_used{};

  RetrievalId next_retrieval() {
    last_used = as<Sequence>(raw(last_used) + 1);
    return {holder, last_used};
  }
};

/// Has each server issue the credential for its own attribute.
inline Wallet enrol(const Shape& shape, std::span<const Issuer> issuers, Holder holder,
                    Policy policy) {
  Wallet wallet{holder, policy, {}, {}};
  wallet.credentials.reserve(issuers.size());
  for (const auto& issuer : issuers) {
    wallet.credentials.push_back(issuer.issue(holder, shape.value(policy, issuer.attribute)));
  }
  return wallet;
}

}  // namespace dapac
