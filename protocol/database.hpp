#pragma once

#include <functional>
#include <memory>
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

/// Writes the length at the start of `place`, and returns the room for the content after it.
ByteSpan wrap_file(ByteSpan place, std::size_t file_bytes);

/// Every message, in policy order and cut into equal chunks.
class Database {
 public:
  /// `between` is told how many bytes are done.
  static Database random(const Scheme& scheme, std::size_t message_bytes, const Key& key,
                         std::size_t threads = 1,
                         const std::function<void(std::size_t)>& between = {});
  /// For each policy, which of the stored messages is its own.
  using MessageNumbers = std::shared_ptr<const std::vector<std::uint32_t>>;
  /// All zeros. Without `numbers`, each policy has a message to itself.
  static Database blank(const Scheme& scheme, std::size_t message_bytes,
                        MessageNumbers numbers = nullptr);

  ByteSpan writable(Policy policy) {
    return ByteSpan(bytes_).subspan(start_of(policy), message_bytes_);
  }

  [[nodiscard]] std::size_t message_bytes() const { return message_bytes_; }
  [[nodiscard]] std::size_t chunk_bytes() const { return chunk_bytes_; }
  [[nodiscard]] ByteView message(Policy policy) const {
    return ByteView(bytes_).subspan(start_of(policy), message_bytes_);
  }
  [[nodiscard]] ByteView chunk(Policy policy, ChunkIndex index) const {
    return message(policy).subspan(raw(index) * chunk_bytes_, chunk_bytes_);
  }

 private:
  Database(const Scheme& scheme, std::size_t message_bytes, MessageNumbers numbers = nullptr);

  [[nodiscard]] std::size_t start_of(Policy policy) const {
    return (numbers_ ? (*numbers_)[raw(policy)] : raw(policy)) * message_bytes_;
  }

  MessageNumbers numbers_;
  std::size_t message_bytes_;
  std::size_t chunk_bytes_;
  Bytes bytes_;
};

}  // namespace dapac
