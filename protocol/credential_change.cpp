#include "protocol/credential_change.hpp"

namespace dapac {

CredentialChange CredentialChange::giving(const Shape& shape, Type values, Policy policy,
                                          ServerSet revoked) {
  const auto to = shape.with(policy, values.fixed, values.member);
  return {to, shape.differing(policy, to) | (values.fixed & revoked), {}};
}

ChangeNotice CredentialChange::apply(const Shape& shape, std::span<const Issuer> issuers,
                                     Wallet& wallet,
                                     std::optional<Sequence> highest_answered) const {
  ChangeNotice notice{wallet.holder, {}, highest_answered};
  for (const auto attribute : members(reissued | withdrawn)) {
    notice.revoked[{wallet.holder, attribute, shape.value(wallet.policy, attribute)}] = true;
    if (!contains(reissued, attribute)) continue;
    wallet.reissue(shape, issuers[raw(attribute)], shape.value(to, attribute));
    // This comes second, so that reissuing the same value leaves it valid.
    notice.revoked[{wallet.holder, attribute, shape.value(to, attribute)}] = false;
  }
  wallet.revoked = wallet.revoked | withdrawn;
  return notice;
}

}  // namespace dapac
