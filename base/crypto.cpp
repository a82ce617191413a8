#include "base/crypto.hpp"

#include <nettle/hmac.h>
#include <nettle/version.h>
#include <openssl/crypto.h>

#include <algorithm>
#include <boost/container/static_vector.hpp>
#include <boost/endian/conversion.hpp>

#include "base/machine/aes_libraries.hpp"

namespace dapac {
namespace {

/// HMAC-SHA-256 under one key, for any number of messages. OpenSSL takes two to four times as long
/// to start a tag.
class Hmac {
 public:
  explicit Hmac(ByteView key) { hmac_sha256_set_key(&context_, key.size(), key.data()); }

  /// Nettle's digest also resets the context for the next message under this key.
  Tag tag(ByteView message) {
    Tag result;
    if (!message.empty()) hmac_sha256_update(&context_, message.size(), message.data());
#if NETTLE_VERSION_MAJOR >= 4
    hmac_sha256_digest(&context_, result.bytes.data());
#else
    hmac_sha256_digest(&context_, result.bytes.size(), result.bytes.data());
#endif
    return result;
  }

 private:
  hmac_sha256_ctx context_{};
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
  encrypt_with(faster_aes_for(in.size()), key, position, in, out);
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
