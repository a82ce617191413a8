#include "base/crypto.hpp"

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

/// An HMAC context. Setting a key doubles a short tag's cost, so it keeps the last one.
class Hmac {
 public:
  Hmac() {
    const Owned<EVP_MAC> algorithm(EVP_MAC_fetch(nullptr, "HMAC", nullptr), EVP_MAC_free);
    if (algorithm) context_.reset(EVP_MAC_CTX_new(algorithm.get()));
    std::string digest = "SHA256";
    const std::array parameters{
        OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, digest.data(), 0),
        OSSL_PARAM_construct_end()};
    require(context_ && EVP_MAC_CTX_set_params(context_.get(), parameters.data()) == 1);
  }

  Tag tag(const Key& key, ByteView message) {
    const auto new_key = key_ == key ? ByteView() : key.bytes;
    Tag result;
    std::size_t written = 0;
    require(EVP_MAC_init(context_.get(), new_key.data(), new_key.size(), nullptr) == 1 &&
            EVP_MAC_update(context_.get(), message.data(), message.size()) == 1 &&
            EVP_MAC_final(context_.get(), result.bytes.data(), &written, result.bytes.size()) == 1);
    key_ = key;
    return result;
  }

 private:
  Owned<EVP_MAC_CTX> context_{nullptr, EVP_MAC_CTX_free};
  std::optional<Key> key_;
};

/// Making a context costs several times as much as giving it a new key, so each thread keeps its.
struct Contexts {
  Hmac for_tags;
  /// A run derives from the same few keys throughout. Each goes by its first byte.
  std::array<std::optional<Hmac>, 256> for_deriving;
  Owned<EVP_CIPHER> aes{EVP_CIPHER_fetch(nullptr, "AES-256-CTR", nullptr), EVP_CIPHER_free};
  Owned<EVP_CIPHER_CTX> cipher{EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free};
  std::optional<Key> cipher_key;

  Contexts() {
    require(aes && cipher &&
            EVP_EncryptInit_ex2(cipher.get(), aes.get(), nullptr, nullptr, nullptr) == 1);
  }
};

Contexts& contexts() {
  thread_local Contexts kept;
  return kept;
}

}  // namespace

void start_crypto() { OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CRYPTO_STRINGS, nullptr); }

Tag authenticate(const Key& key, ByteView message) { return contexts().for_tags.tag(key, message); }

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
  auto& hmac = contexts().for_deriving[key.bytes[0]];
  if (!hmac) hmac.emplace();
  return {hmac->tag(key, {label.data(), label.size()}).bytes};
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
