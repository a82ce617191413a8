#include "protocol/credential.hpp"

namespace dapac {

Credential both(const Credential& one, const Credential& other) {
  return {{authenticate(one.key, other.key.bytes).bytes}};
}

Credential Issuer::issue(Holder holder, Value value) const {
  return {derive(secret, "credential", {raw(holder), raw(attribute), raw(value)})};
}

}  // namespace dapac
