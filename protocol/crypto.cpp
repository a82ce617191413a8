#include "protocol/crypto.hpp"

#include <openssl/core_names.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <boost/endian/conversion.hpp>
#include <optional>
#include <stdexcept>

namespace dapac {
namespace {

void require(bool succeeded) {
  if (!succeeded) throw std::runtime_error("OpenSSL could not run HMAC-SHA-256 or AES-256-CTR");
}

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

/// Making a context costs several times as much as giving it a new key, so each thread keeps its.
struct Contexts {
  Owned<EVP_MAC> hmac{EVP_MAC_fetch(nullptr, "HMAC", nullptr), EVP_MAC_free};
  Owned<EVP_CIPHER> aes{EVP_CIPHER_fetch(nullptr, "AES-256-CTR", nullptr), EVP_CIPHER_free};
  Owned<EVP_MAC_CTX> mac{hmac ? EVP_MAC_CTX_new(hmac.get()) : nullptr, EVP_MAC_CTX_free};
  Owned<EVP_CIPHER_CTX> cipher{EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free};
  std::optional<Key> cipher_key;

  Contexts() {
    require(aes && mac && cipher);
    std::string digest = "SHA256";
    const std::array parameters{
        OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, digest.data(), 0),
        OSSL_PARAM_construct_end()};
    require(EVP_MAC_CTX_set_params(mac.get(), parameters.data()) == 1);
    require(EVP_EncryptInit_ex2(cipher.get(), aes.get(), nullptr, nullptr, nullptr) == 1);
  }
};

Contexts& contexts() {
  thread_local Contexts kept;
  return kept;
}

}  // namespace

Tag authenticate(const Key& key, ByteView message) {
  auto* mac = contexts().mac.get();
  Tag tag;
  std::size_t written = 0;
  require(EVP_MAC_init(mac, key.bytes.data(), key.bytes.size(), nullptr) == 1 &&
          EVP_MAC_update(mac, message.data(), message.size()) == 1 &&
          EVP_MAC_final(mac, tag.bytes.data(), &written, tag.bytes.size()) == 1);
  return tag;
}

bool verify(const Key& key, ByteView message, const Tag& tag) {
  const auto expected = authenticate(key, message);
  return CRYPTO_memcmp(expected.bytes.data(), tag.bytes.data(), tag.bytes.size()) == 0;
}

Key derive(const Key& key, std::string_view purpose, std::initializer_list<std::uint64_t> numbers) {
  boost::container::static_vector<std::uint8_t, 96> label(purpose.begin(), purpose.end());
  label.push_back(0);
  for (const auto number : numbers) {
    label.resize(label.size() + 8);
    boost::endian::store_little_u64(&label[label.size() - 8], number);
  }
  return {authenticate(key, {label.data(), label.size()}).bytes};
}

void encrypt(const Key& key, StreamPosition position, ByteView in, ByteSpan out) {
  auto& kept = contexts();
  std::array<std::uint8_t, 16> counter{};
  boost::endian::store_big_u64(counter.data(), position.stream);
  boost::endian::store_big_u64(&counter[8], position.offset_bytes / 16);
  const auto* new_key = kept.cipher_key == key ? nullptr : key.bytes.data();
  require(EVP_EncryptInit_ex2(kept.cipher.get(), nullptr, new_key, counter.data(), nullptr) == 1);
  kept.cipher_key = key;
  constexpr std::size_t most_in_a_call = std::size_t{1} << 30;
  for (std::size_t done = 0; done < in.size(); done += most_in_a_call) {
    const auto size = static_cast<int>(std::min(most_in_a_call, in.size() - done));
    int written = 0;
    require(EVP_EncryptUpdate(kept.cipher.get(), &out[done], &written, &in[done], size) == 1);
  }
}

void fill_with_stream(const Key& key, StreamPosition position, ByteSpan out) {
  static constexpr std::array<std::uint8_t, 16384> zeros{};
  for (std::size_t done = 0; done < out.size(); done += zeros.size()) {
    const auto block = out.subspan(done, std::min(zeros.size(), out.size() - done));
    encrypt(key, {position.stream, position.offset_bytes + done},
            ByteView(zeros).first(block.size()), block);
  }
}

}  // namespace dapac
