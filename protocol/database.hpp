#pragma once

#include <functional>
#include <optional>

#include "base/crypto.hpp"
#include "protocol/scheme.hpp"

namespace dapac {

/// The smallest length of whole chunks that holds `bytes`.
std::size_t padded_length(const Scheme& scheme, std::size_t bytes);

/// A file's length goes first in its message, where only its reader sees it.
constexpr std::size_t file_header_bytes = 8;

/// The file inside a message, if its header is sound.
std::optional<ByteView> unwrap_file(ByteView message);

/// Every message, in policy order and cut into equal chunks.
class Database {
 public:
  /// `between` is told how many bytes are done.
  static Database random(const Scheme& scheme, std::size_t message_bytes, const Key& key,
                         std::size_t threads = 1,
                         const std::function<void(std::size_t)>& between = {});
  /// Every message holds an empty file.
  static Database blank(const Scheme& scheme, std::size_t message_bytes);

  /// Makes a message hold a file of this length, and returns the place for its content.
  ByteSpan place_file(Policy policy, std::size_t file_bytes);

  ByteSpan writable(Policy policy) {
    return ByteSpan(bytes_).subspan(raw(policy) * message_bytes_, message_bytes_);
  }

  [[nodiscard]] std::size_t message_bytes() const { return message_bytes_; }
  [[nodiscard]] std::size_t chunk_bytes() const { return chunk_bytes_; }
  [[nodiscard]] ByteView message(Policy policy) const {
    return ByteView(bytes_).subspan(raw(policy) * message_bytes_, message_bytes_);
  }
  [[nodiscard]] ByteView chunk(Policy policy, ChunkIndex index) const {
    return message(policy).subspan(raw(index) * chunk_bytes_, chunk_bytes_);
  }

 private:
  Database(const Scheme& scheme, std::size_t message_bytes);

  std::size_t message_bytes_;
  std::size_t chunk_bytes_;
  Bytes bytes_;
};

}  // namespace dapac
