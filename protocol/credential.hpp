#pragma once

#include <map>
#include <vector>

#include "base/crypto.hpp"
#include "protocol/shape.hpp"

namespace dapac {

/// A MAC key that proves that its holder has one value of one attribute.
struct Credential {
  Key key;
};

/// A key that only the holder of both credentials has.
Credential both(const Credential& one, const Credential& other);

/// One server's power to issue credentials, and so to check them.
struct Issuer {
  ServerId attribute{};
  Key secret;

  [[nodiscard]] Credential issue(Holder holder, Value value) const;
};

/// What a credential proves.
struct Claim {
  Holder holder{};
  ServerId attribute{};
  Value value{};
  auto operator<=>(const Claim&) const = default;
};

/// What a user owns.
struct Wallet {
  Holder holder{};
  Policy policy{};
  std::vector<Credential> credentials;
  Sequence last_used{};
  /// The attributes whose present credential has been withdrawn.
  ServerSet revoked{};
  /// The credentials for values that it no longer has. Servers should refuse them.
  std::map<std::pair<ServerId, Value>, Credential> former{};
  /// That of its latest retrieval, or of the next once it is chosen.
  Route route{};

  /// The credential for that value if it ever had one, and else its present one.
  [[nodiscard]] const Credential& credential_for(ServerId attribute, Value value) const {
    const auto old = former.find({attribute, value});
    return old != former.end() ? old->second : credentials[raw(attribute)];
  }

  /// Its policy, with each of the target's values for which it ever had a credential.
  [[nodiscard]] Policy closest_to(const Shape& shape, Policy target) const {
    auto claimed = policy;
    for (const auto& [claim, credential] : former) {
      if (shape.value(target, claim.first) == claim.second) {
        claimed = shape.with(claimed, claim.first, claim.second);
      }
    }
    return claimed;
  }

  /// Keeps another's credentials for the values that it never had. They are bound to that holder,
  /// so servers should refuse them.
  void borrow(const Shape& shape, const Wallet& lender) {
    auto lent = lender.former;
    for (const auto attribute : shape.servers()) {
      lent[{attribute, shape.value(lender.policy, attribute)}] = lender.credentials[raw(attribute)];
    }
    for (const auto attribute : shape.servers()) {
      lent.erase({attribute, shape.value(policy, attribute)});
    }
    former.merge(lent);
  }

  void reissue(const Shape& shape, const Issuer& issuer, Value value) {
    const auto attribute = issuer.attribute;
    former[{attribute, shape.value(policy, attribute)}] = credentials[raw(attribute)];
    former.erase({attribute, value});
    credentials[raw(attribute)] = issuer.issue(holder, value);
    policy = shape.with(policy, attribute, value);
    revoked = revoked - only(attribute);
  }

  [[nodiscard]] RetrievalId latest_retrieval() const { return {holder, last_used, route}; }
  RetrievalId next_retrieval() {
    last_used = as<Sequence>(raw(last_used) + 1);
    return latest_retrieval();
  }
};

/// Has each server issue the credential for its own attribute.
inline Wallet enrol(const Shape& shape, std::span<const Issuer> issuers, Holder holder,
                    Policy policy) {
  return {holder, policy, transformed(issuers, [&](const Issuer& issuer) {
            return issuer.issue(holder, shape.value(policy, issuer.attribute));
          })};
}

}  // namespace dapac
