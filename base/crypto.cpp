#include "base/crypto.hpp"

#include <gcrypt.h>
#include <nettle/hmac.h>
#include <openssl/crypto.h>

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <boost/endian/arithmetic.hpp>
#include <boost/endian/conversion.hpp>
#include <optional>
#include <stdexcept>

// OpenSSL gives the same bytes, but starting a tag or a stream costs it two to four times as much,
// and its AES-CTR leaves wide vectors unused.
namespace dapac {
namespace {

/// HMAC-SHA-256 under one key, for any number of messages.
class Hmac {
 public:
  explicit Hmac(ByteView key) { hmac_sha256_set_key(&context_, key.size(), key.data()); }

  Tag tag(ByteView message) {
    Tag result;
    if (!message.empty()) hmac_sha256_update(&context_, message.size(), message.data());
    // Nettle's digest also resets the context for the next message under this key.
    hmac_sha256_digest(&context_, result.bytes.size(), result.bytes.data());
    return result;
  }

 private:
  hmac_sha256_ctx context_{};
};

/// AES-256-CTR. It keeps its last key, since most streams are short and follow one another.
class Cipher {
 public:
  Cipher() {
    // In FIPS mode this runs the self-tests now; other threads would fail during lazy ones.
    static const bool started = gcry_check_version(nullptr) != nullptr &&
                                gcry_control(GCRYCTL_INITIALIZATION_FINISHED, 0) == 0;
    gcry_cipher_hd_t opened = nullptr;
    require(started && gcry_cipher_open(&opened, GCRY_CIPHER_AES256, GCRY_CIPHER_MODE_CTR, 0) == 0);
    handle_.reset(opened);
  }

  void encrypt(const Key& key, StreamPosition position, ByteView in, ByteSpan out) {
    if (key_ != key) {
      require(gcry_cipher_setkey(handle_.get(), key.bytes.data(), key.bytes.size()) == 0);
      key_ = key;
    }
    const std::array<boost::endian::big_uint64_t, 2> counter{position.stream,
                                                             position.offset_bytes / 16};
    require(gcry_cipher_setctr(handle_.get(), counter.data(), sizeof counter) == 0 &&
            gcry_cipher_encrypt(handle_.get(), out.data(), out.size(), in.data(), in.size()) == 0);
  }

 private:
  static void require(bool succeeded) {
    if (!succeeded) throw std::runtime_error("Libgcrypt could not run AES-256-CTR");
  }

  std::unique_ptr<gcry_cipher_handle, void (*)(gcry_cipher_hd_t)> handle_{nullptr,
                                                                          gcry_cipher_close};
  std::optional<Key> key_;
};

}  // namespace

Tag authenticate(ByteView key, ByteView message) { return Hmac(key).tag(message); }

bool verify(const Key& key, ByteView message, const Tag& tag) {
  const auto expected = authenticate(key, message);
  return CRYPTO_memcmp(expected.bytes.data(), tag.bytes.data(), tag.bytes.size()) == 0;
}

Key derive(const Key& key, std::string_view purpose, std::initializer_list<std::uint64_t> numbers) {
  boost::container::static_vector<std::uint8_t, 96> label(purpose.begin(), purpose.end());
  // The zero ends the purpose, and numbers have a fixed width, so no two labels are alike.
  label.push_back(0);
  for (const auto number : numbers) {
    label.resize(label.size() + 8);
    boost::endian::store_little_u64(&label[label.size() - 8], number);
  }
  // A run derives from the same few keys throughout. Each is kept under its first byte.
  thread_local std::array<std::unique_ptr<std::pair<Key, Hmac>>, 256> kept;
  auto& entry = kept[key.bytes[0]];
  if (!entry || entry->first != key) {
    entry = std::make_unique<std::pair<Key, Hmac>>(key, Hmac(key.bytes));
  }
  return {entry->second.tag({label.data(), label.size()}).bytes};
}

void encrypt(const Key& key, StreamPosition position, ByteView in, ByteSpan out) {
  thread_local Cipher cipher;
  cipher.encrypt(key, position, in, out);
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
