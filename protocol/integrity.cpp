#include "protocol/integrity.hpp"

#include <openssl/evp.h>

#include <boost/endian/conversion.hpp>
#include <stdexcept>

namespace dapac {
namespace {

using DigestContext = std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)>;

void require_signing(bool worked) {
  if (!worked) throw std::runtime_error("OpenSSL could not run Ed25519");
}

/// The policy, and the SHA-256 of all before the signature: Ed25519 takes its input in one piece.
std::array<std::uint8_t, 40> statement(Policy policy, ByteView message) {
  std::array<std::uint8_t, 40> signed_bytes{};
  boost::endian::store_little_u64(signed_bytes.data(), raw(policy));
  require_signing(EVP_Digest(message.data(), message.size() - signature_bytes, &signed_bytes[8],
                             nullptr, EVP_sha256(), nullptr) == 1);
  return signed_bytes;
}

}  // namespace

Owner::Owner(const Key& secret)
    : key_(EVP_PKEY_new_raw_private_key(EVP_PKEY_ED25519, nullptr, secret.bytes.data(),
                                        secret.bytes.size()),
           EVP_PKEY_free) {
  require_signing(key_ != nullptr);
}

OwnerKey Owner::public_key() const {
  OwnerKey key;
  auto size = key.bytes.size();
  require_signing(EVP_PKEY_get_raw_public_key(key_.get(), key.bytes.data(), &size) == 1);
  return key;
}

void Owner::sign(Policy policy, ByteSpan message) const {
  const auto said = statement(policy, message);
  const DigestContext context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  auto size = signature_bytes;
  require_signing(context &&
                  EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, key_.get()) == 1 &&
                  EVP_DigestSign(context.get(), message.last(signature_bytes).data(), &size,
                                 said.data(), said.size()) == 1);
}

bool is_authentic(const OwnerKey& owner, Policy policy, ByteView message) {
  const auto said = statement(policy, message);
  const std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)> key(
      EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, nullptr, owner.bytes.data(),
                                  owner.bytes.size()),
      EVP_PKEY_free);
  const DigestContext context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  require_signing(key && context &&
                  EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, key.get()) == 1);
  return EVP_DigestVerify(context.get(), message.last(signature_bytes).data(), signature_bytes,
                          said.data(), said.size()) == 1;
}

}  // namespace dapac
