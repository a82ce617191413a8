#include "base/machine/aes_libraries.hpp"

#include <gcrypt.h>
#include <openssl/err.h>
#include <openssl/evp.h>

#include <boost/endian/conversion.hpp>
#include <climits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

namespace dapac {
namespace {

constexpr std::size_t long_stream_bytes = 4096;

using CounterBlock = std::array<std::uint8_t, 16>;

CounterBlock counter_at(StreamPosition position) {
  CounterBlock counter{};
  boost::endian::store_big_u64(counter.data(), position.stream);
  boost::endian::store_big_u64(&counter[8], position.offset_bytes / counter.size());
  return counter;
}

// Each of these keeps its last key, since most streams are short and follow one another.

class LibgcryptAes {
 public:
  LibgcryptAes() {
    start_library();
    gcry_cipher_hd_t opened = nullptr;
    require(gcry_cipher_open(&opened, GCRY_CIPHER_AES256, GCRY_CIPHER_MODE_CTR, 0) == 0);
    handle_.reset(opened);
  }

  /// The library is asked and not the processor, since it can be told to ignore a feature.
  static bool uses_vaes() {
    start_library();
    const std::unique_ptr<char, void (*)(void*)> features(gcry_get_config(0, "hwflist"), gcry_free);
    return features && std::string_view(features.get()).find("vaes") != std::string_view::npos;
  }

  void encrypt(const Key& key, const CounterBlock& counter, ByteView in, ByteSpan out) {
    if (key_ != key) {
      require(gcry_cipher_setkey(handle_.get(), key.bytes.data(), key.bytes.size()) == 0);
      key_ = key;
    }
    require(gcry_cipher_setctr(handle_.get(), counter.data(), counter.size()) == 0 &&
            gcry_cipher_encrypt(handle_.get(), out.data(), out.size(), in.data(), in.size()) == 0);
  }

 private:
  static void start_library() {
    // In FIPS mode this runs the self-tests now; other threads would fail during lazy ones.
    static const bool started = gcry_check_version(nullptr) != nullptr &&
                                gcry_control(GCRYCTL_INITIALIZATION_FINISHED, 0) == 0;
    require(started);
  }

  static void require(bool succeeded) {
    if (!succeeded) throw std::runtime_error("Libgcrypt could not run AES-256-CTR");
  }

  std::unique_ptr<gcry_cipher_handle, void (*)(gcry_cipher_hd_t)> handle_{nullptr,
                                                                          gcry_cipher_close};
  std::optional<Key> key_;
};

class OpensslAes {
 public:
  OpensslAes() {
    require(context_ &&
            EVP_EncryptInit_ex2(context_.get(), EVP_aes_256_ctr(), nullptr, nullptr, nullptr) == 1);
  }

  /// A machine's settings for OpenSSL may leave it with no cipher.
  static bool is_available() {
    auto* cipher = EVP_CIPHER_fetch(nullptr, "AES-256-CTR", nullptr);
    const bool found = cipher != nullptr;
    EVP_CIPHER_free(cipher);
    ERR_clear_error();
    return found;
  }

  void encrypt(const Key& key, const CounterBlock& counter, ByteView in, ByteSpan out) {
    const auto* new_key = std::exchange(key_, key) != key ? key.bytes.data() : nullptr;
    int written = 0;
    require(in.size() <= INT_MAX && in.size() <= out.size() &&
            EVP_EncryptInit_ex2(context_.get(), nullptr, new_key, counter.data(), nullptr) == 1 &&
            EVP_EncryptUpdate(context_.get(), out.data(), &written, in.data(),
                              static_cast<int>(in.size())) == 1);
  }

 private:
  static void require(bool succeeded) {
    if (!succeeded) throw std::runtime_error("OpenSSL could not run AES-256-CTR");
  }

  std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> context_{EVP_CIPHER_CTX_new(),
                                                                      EVP_CIPHER_CTX_free};
  std::optional<Key> key_;
};

}  // namespace

AesLibrary faster_aes_for(std::size_t bytes) {
  // OpenSSL takes a length as an int.
  if (bytes < long_stream_bytes || bytes > INT_MAX) return AesLibrary::libgcrypt;
  static const bool is_openssl = !LibgcryptAes::uses_vaes() && OpensslAes::is_available();
  return is_openssl ? AesLibrary::openssl : AesLibrary::libgcrypt;
}

void encrypt_with(AesLibrary library, const Key& key, StreamPosition position, ByteView in,
                  ByteSpan out) {
  if (library == AesLibrary::openssl) {
    thread_local OpensslAes aes;
    aes.encrypt(key, counter_at(position), in, out);
  } else {
    thread_local LibgcryptAes aes;
    aes.encrypt(key, counter_at(position), in, out);
  }
}

}  // namespace dapac
