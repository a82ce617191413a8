#pragma once

#include "base/crypto.hpp"

namespace dapac {

/// Both give the same bytes of AES-256-CTR.
enum class AesLibrary : std::uint8_t { libgcrypt, openssl };

/// Libgcrypt starts a stream sooner, and with the processor's VAES instructions it runs faster
/// too. Without those, OpenSSL is faster on a long stream on some processors.
AesLibrary faster_aes_for(std::size_t bytes);

void encrypt_with(AesLibrary library, const Key& key, StreamPosition position, ByteView in,
                  ByteSpan out);

}  // namespace dapac
