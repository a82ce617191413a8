#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dapac {

void* allocate_buffer(std::size_t bytes);
void release_buffer(void* buffer, std::size_t bytes) noexcept;

/// Leaves new bytes unset and puts large buffers on huge pages: both cost as much as the XOR.
template <class T>
struct BufferAllocator {
  using value_type = T;
  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}
  T* allocate(std::size_t count) { return static_cast<T*>(allocate_buffer(count * sizeof(T))); }
  void deallocate(T* buffer, std::size_t count) { release_buffer(buffer, count * sizeof(T)); }
  void construct(T* /*unset*/) {}
  bool operator==(const BufferAllocator&) const = default;
};

using Bytes = std::vector<std::uint8_t, BufferAllocator<std::uint8_t>>;
using ByteView = std::span<const std::uint8_t>;
using ByteSpan = std::span<std::uint8_t>;
/// An encoded message. It is shared, so that no hop copies it.
using Frame = std::shared_ptr<const Bytes>;

inline Frame make_frame(Bytes bytes) { return std::make_shared<const Bytes>(std::move(bytes)); }

inline ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::string hex(ByteView bytes);
/// Nothing unless `digits` has just two hex digits for each byte.
std::optional<Bytes> from_hex(std::string_view digits);

}  // namespace dapac
