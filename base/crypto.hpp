#pragma once

#include <initializer_list>

#include "base/bytes.hpp"

namespace dapac {

struct Key {
  std::array<std::uint8_t, 32> bytes{};
  bool operator==(const Key&) const = default;
};

struct Tag {
  std::array<std::uint8_t, 32> bytes{};
  bool operator==(const Tag&) const = default;
};

/// HMAC-SHA-256.
Tag authenticate(ByteView key, ByteView message);
inline Tag authenticate(const Key& key, ByteView message) {
  return authenticate(key.bytes, message);
}
/// Checks a tag in constant time.
[[nodiscard]] bool verify(const Key& key, ByteView message, const Tag& tag);
/// A key for one purpose and list of numbers, independent of every other.
Key derive(const Key& key, std::string_view purpose, std::initializer_list<std::uint64_t> numbers);

/// A place in one of a key's AES-256-CTR streams. The offset is a multiple of 16.
struct StreamPosition {
  std::uint64_t stream = 0;
  std::uint64_t offset_bytes = 0;
};

/// Sets `out` to `in` XOR the key stream. The two are of one size, and may be the same bytes.
void encrypt(const Key& key, StreamPosition position, ByteView in, ByteSpan out);
/// Sets `out` to the key stream itself.
void fill_with_stream(const Key& key, StreamPosition position, ByteSpan out);

}  // namespace dapac
